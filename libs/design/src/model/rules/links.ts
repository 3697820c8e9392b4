import { groupBy } from '#collections';
import type { StudyLink } from '#domain';
import { Sum } from '#optimize';
import { figure, ofLink, quoted } from '../../requirements.js';
import type { Formulation } from '../formulation.js';

export function flowLimits(formulation: Formulation): void {
  const { model, lanes } = formulation;
  for (const lane of lanes) {
    const { minFlow, maxFlow } = lane.link;
    if (minFlow)
      formulation.require(ofLink('minFlow', lane, `carries at least ${figure(minFlow)}`), () =>
        model.atLeast(lane.load, minFlow),
      );
    if (maxFlow !== undefined)
      formulation.require(ofLink('maxFlow', lane, `carries at most ${figure(maxFlow)}`), () =>
        model.atMost(lane.load, maxFlow),
      );
  }
}

export function vehicleCapacity(formulation: Formulation): void {
  const { model, lanes, loopsPay } = formulation;
  for (const lane of lanes) {
    const { vehicles, link } = lane;
    const room = link.vehicleCapacity;
    if (vehicles === undefined || !room) continue;
    formulation.require(ofLink('vehicleCapacity', lane, `takes at most ${figure(room)} on each vehicle`), () => {
      model.atMost(new Sum().addSum(lane.load).add(vehicles, -room), 0);
      if (loopsPay) return;
      // Implied for whole vehicles; it keeps the relaxation from hiring a sliver of a barge for a small cargo.
      for (const { flow, carried } of lane.cargo) {
        const { pieces } = flow.stream;
        if (pieces * flow.size < room) model.atMost(Sum.of([carried]).add(vehicles, -pieces), 0);
      }
    });
  }
}

export function vehicleLimits(formulation: Formulation): void {
  const { model, lanes } = formulation;
  for (const lane of lanes) {
    if (lane.vehicles === undefined) continue;
    const { minVehicles, maxVehicles } = lane.link;
    const count = Sum.of([lane.vehicles]);
    if (minVehicles)
      formulation.require(ofLink('minVehicles', lane, `runs ${minVehicles} or more vehicles`), () =>
        model.atLeast(count, minVehicles),
      );
    if (maxVehicles !== undefined)
      formulation.require(ofLink('maxVehicles', lane, `runs ${maxVehicles} or fewer vehicles`), () =>
        model.atMost(count, maxVehicles),
      );
  }
}

export function minFill(formulation: Formulation): void {
  for (const lane of formulation.lanes) {
    const { vehicles, load } = lane;
    const { minFill: share, vehicleCapacity: room = 0 } = lane.link;
    if (vehicles === undefined || !share) continue;
    formulation.require(ofLink('minFill', lane, `fills its vehicles to at least ${figure(100 * share)}%`), () =>
      formulation.model.atLeast(new Sum().addSum(load).add(vehicles, -share * room), 0),
    );
  }
}

export function balancedWith(formulation: Formulation): void {
  const { model, study } = formulation;
  const byLink = groupBy(formulation.lanes, ({ link }) => link.id);
  const vehiclesOn = (id: string) => (byLink.get(id) ?? []).flatMap(({ vehicles }) => vehicles ?? []);
  const balance = (link: StudyLink, partner: string) => {
    const [out, back] = [vehiclesOn(link.id), vehiclesOn(partner)];
    const inEachStage = out.map((vehicles, stage) => Sum.of([vehicles]).add(back[stage], -1));
    const inTotal = Sum.of(out).addSum(Sum.of(back), -1);
    for (const difference of out.length > 1 ? [...inEachStage, inTotal] : inEachStage) {
      model.atMost(difference, 1);
      model.atLeast(difference, -1);
    }
  };
  for (const link of study.links) {
    const partner = link.balancedWith;
    if (partner === undefined) continue;
    const must = `runs as many vehicles as ${quoted(partner)}, give or take one`;
    formulation.require(ofLink('balancedWith', { link, stage: undefined }, must), () => balance(link, partner));
  }
}
