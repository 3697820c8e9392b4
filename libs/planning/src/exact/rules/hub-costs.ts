import { Sum, type Variable } from '#optimize';
import { groupBy } from '../../collections.js';
import type { Formulation, Leg } from '../formulation.js';

/** A node's `holdingCostPerDay`. */
export function holding({ network, measures, stock, idle }: Formulation): void {
  for (const [slot, held] of stock) {
    const { holdingCost } = network.sites[Math.floor(slot / network.periods)];
    measures.cost.addSum(held, holdingCost).constant -= holdingCost * (idle.get(slot) ?? 0);
  }
}

/** A node's `activeCost`, for each period with an arrival or with stock carried in. */
export function activity(formulation: Formulation): void {
  const { board, network, model, measures, stock, idle } = formulation;
  const { periods, sites } = network;
  const arriving = groupBy(formulation.legs, ({ arc }) => arc.head);
  const carriedInto = [...stock.keys()].map((slot) => slot + 1).filter((slot) => slot % periods);
  for (const slot of new Set([...arriving.keys(), ...carriedInto])) {
    const { activeCost } = sites[Math.floor(slot / periods)];
    const idleBefore = idle.get(slot - 1) ?? 0;
    if (!activeCost || board.hubs.arrivals[slot] || board.hubs.held[slot - 1] > idleBefore) continue;
    const active = model.integer(1);
    measures.cost.add(active, activeCost).constant -= board.hubs.isActive(slot) ? activeCost : 0;
    for (const leg of arriving.get(slot) ?? []) implies(formulation, formulation.runs(leg), active);
    const carried = stock.get(slot - 1);
    const most = Math.min(board.hubs.storage[slot - 1], formulation.mostUnits + idleBefore);
    if (carried) model.atMost(new Sum().addSum(carried).add(active, -most), 0);
  }
}

/** A `crossDock` cost, once for each node and period in which one mode arrives and another leaves. */
export function crossDocking(formulation: Formulation): void {
  const { board, network, model, measures, legs } = formulation;
  const { arrivalsByMode, departuresByMode, modeCount } = board.hubs;
  if (!network.crossDocks.length) return;
  const arriving = groupBy(legs, ({ arc }) => arc.head * modeCount + arc.mode);
  const leaving = groupBy(legs, ({ arc }) => arc.tail * modeCount + arc.mode);
  const [arrives, leaves] = [
    usesMode(formulation, arriving, arrivalsByMode),
    usesMode(formulation, leaving, departuresByMode),
  ];
  for (const slot of new Set(legs.flatMap(({ arc }) => [arc.head, arc.tail]))) {
    for (const { from, to, cost } of network.crossDocks) {
      const [inbound, outbound] = [slot * modeCount + from, slot * modeCount + to];
      const possible =
        (arrivalsByMode[inbound] || arriving.has(inbound)) && (departuresByMode[outbound] || leaving.has(outbound));
      if (!possible || (arrivalsByMode[inbound] && departuresByMode[outbound])) continue;
      const both = model.continuous(1);
      model.atMost(new Sum().addSum(arrives(inbound)).addSum(leaves(outbound)).add(both, -1), 1);
      measures.cost.add(both, cost);
    }
  }
}

/** For a slot and mode: 1 if the board has such a dispatch, else a variable that any new one raises to 1. */
function usesMode(formulation: Formulation, legs: Map<number, Leg[]>, onBoard: Int32Array): (cell: number) => Sum {
  const known = new Map<number, Sum>();
  return (cell) => {
    if (onBoard[cell]) return new Sum(1);
    let used = known.get(cell);
    if (used) return used;
    const runs = (legs.get(cell) ?? []).map((leg) => formulation.runs(leg));
    const any = runs.length === 1 ? runs[0] : formulation.model.continuous(1);
    if (runs.length > 1) for (const one of runs) implies(formulation, one, any);
    known.set(cell, (used = Sum.of([any])));
    return used;
  };
}

function implies({ model }: Formulation, cause: Variable, effect: Variable): void {
  model.atMost(new Sum().add(cause).add(effect, -1), 0);
}
