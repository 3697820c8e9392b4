import { entryOf, groupBy } from '#collections';
import { Sum, type Variable } from '#optimize';
import { NodeCharges } from '../../../solution/node-charges.js';
import type { Formulation, Leg } from '../formulation.js';

/** A node's `holdingCostPerDay`. */
export function holding({ network, measures, holdings }: Formulation): void {
  for (const { node, from, until, units } of holdings)
    measures.cost.addSum(units, network.sites[node].holdingCost * (until - from));
}

/** A node's `activeCost`, for each period with an arrival or with stock carried in. */
export function activity(formulation: Formulation): void {
  const { network, model, measures, holdings } = formulation;
  const { periods, sites } = network;
  const given = new NodeCharges(network);
  const arriving = groupBy(formulation.legs, ({ lane, arrive }) => lane.to * periods + arrive);
  for (const [node, own] of groupBy(holdings, (one) => one.node)) {
    const { activeCost, storage } = sites[node];
    let carriedIn: Variable | undefined;
    for (const { from, until, units, landed } of activeCost ? own : []) {
      const causes = (arriving.get(node * periods + from) ?? []).map((leg) => formulation.runs(leg));
      if (carriedIn !== undefined) causes.push(carriedIn);
      if (causes.length && !given.hasArrival(node * periods + from))
        measures.cost.add(anyOf(formulation, causes), activeCost);
      carriedIn = units.terms.size ? model.integer(1) : undefined;
      if (carriedIn === undefined) continue;
      const most = Math.min(storage.least(from, until), formulation.mostUnits + landed);
      model.atMost(new Sum().addSum(units).add(carriedIn, -most), 0);
      measures.cost.add(carriedIn, activeCost * (until - from - 1));
    }
  }
}

/** A `crossDock` cost, once for each node and period in which one mode arrives and another leaves. */
export function crossDocking(formulation: Formulation): void {
  const { network, model, measures, legs } = formulation;
  const { periods, crossDocks } = network;
  if (!crossDocks.length) return;
  const given = new NodeCharges(network);
  const arriving = groupBy(legs, ({ lane, arrive }) => `${lane.to * periods + arrive} ${lane.mode}`);
  const known = new Map<Leg[], Variable>();
  const anyRuns = (own: Leg[]) =>
    entryOf(known, own, () =>
      anyOf(
        formulation,
        own.map((leg) => formulation.runs(leg)),
      ),
    );
  for (const leaving of groupBy(legs, ({ lane, depart }) => `${lane.from * periods + depart} ${lane.mode}`).values()) {
    const [{ lane, depart }] = leaving;
    const slot = lane.from * periods + depart;
    for (const { from, cost } of crossDocks.filter(({ to }) => to === lane.mode)) {
      const inbound = arriving.get(`${slot} ${from}`);
      if (given.hasArrival(slot, from)) measures.cost.add(anyRuns(leaving), cost);
      else if (inbound) {
        const both = model.continuous(1);
        model.atMost(Sum.of([anyRuns(inbound), anyRuns(leaving)]).add(both, -1), 1);
        measures.cost.add(both, cost);
      }
    }
  }
}

/** A variable that each of some 0-1 variables raises to 1. */
export function anyOf({ model }: Formulation, causes: Variable[]): Variable {
  if (causes.length === 1) return causes[0];
  const any = model.continuous(1);
  for (const cause of causes) model.atMost(new Sum().add(cause).add(any, -1), 0);
  return any;
}
