import { ownEntry } from '#collections';
import type { Rate, StudyItem } from '#domain';
import { capAt, Sum } from '#optimize';
import { figure, requirement } from '../../requirements.js';
import type { Formulation } from '../formulation.js';

export function pricePerPiece(rate: Rate = 0, { id, size = 1 }: StudyItem): number {
  return typeof rate === 'number' ? rate * size : (ownEntry(rate, id) ?? 0);
}

/** What each leg costs, takes and emits: loading at its start, the haul, and unloading at its end. */
export function tariffs(formulation: Formulation): void {
  const { study, lanes, node } = formulation;
  const modes = new Map(study.modes?.map((mode) => [mode.id, mode]));
  for (const { link, cargo, vehicles, load } of lanes) {
    const { hours = 0, km = 0, costPerVehicle = 0 } = link;
    const { preference = 0, co2KgPerKm = 0 } = modes.get(link.mode) ?? {};
    const [start, end] = [link.from, link.to].map((id) => ownEntry(node(id).handling, link.mode) ?? {});
    for (const { flow, carried } of cargo) {
      const { item } = flow.stream;
      const transportCost = pricePerPiece(link.costPerUnit, item);
      const handlingCost = pricePerPiece(start.loadCost, item) + pricePerPiece(end.unloadCost, item);
      const co2Kg = co2KgPerKm * km * flow.size;
      const emissionCost = co2Kg * (study.carbonPricePerKg ?? 0);
      const handlingHours = (start.loadHours ?? 0) + (end.unloadHours ?? 0);
      const perPiece = { transportCost, handlingCost, emissionCost, co2Kg, handlingHours, preference };
      for (const [name, value] of Object.entries(perPiece)) formulation.measure(name).add(carried, value);
      formulation.measure('transitHours').add(carried, hours);
      formulation.measure(`cost:${item.id}`).add(carried, transportCost + handlingCost + emissionCost);
    }
    formulation.measure('vehicleHours').addSum(vehicles === undefined ? load : Sum.of([vehicles]), hours);
    if (vehicles !== undefined) formulation.measure('transportCost').add(vehicles, costPerVehicle);
  }
}

export function totals(formulation: Formulation): void {
  for (const part of ['transportCost', 'handlingCost', 'facilityCost', 'emissionCost'])
    formulation.measure('cost').addSum(formulation.measure(part));
  for (const part of ['transitHours', 'handlingHours']) formulation.measure('hours').addSum(formulation.measure(part));
}

export function limit(formulation: Formulation): void {
  for (const { measure, atMost, atLeast = 0 } of formulation.study.limits ?? []) {
    const [sign, side, level] = atMost === undefined ? [-1, 'at least', atLeast] : [1, 'at most', atMost];
    formulation.require(requirement('limit', measure, undefined, `${measure} is ${side} ${figure(level)}`), () =>
      capAt(formulation.model, new Sum().addSum(formulation.measure(measure), sign), sign * level),
    );
  }
}
