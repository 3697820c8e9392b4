import { Sum } from '#optimize';
import { entryOf, sumOf } from '../../collections.js';
import type { Formulation } from '../formulation.js';

/** Rule 5: what comes to a node leaves it, is opened there, or waits. Supply is drawn as it is needed. */
export function cargoBalance(formulation: Formulation): void {
  const { network, legs, openings } = formulation;
  const { periods, unitCount } = network;
  const places = new Map<number, Map<number, Sum>>();
  const inflow = (slot: number, unit: number) => {
    const place = entryOf(places, Math.floor(slot / periods) * unitCount + unit, () => new Map());
    return entryOf(place, slot % periods, () => new Sum());
  };
  for (const { arc, load } of legs) {
    for (const [unit, units] of load) {
      inflow(arc.tail, unit).add(units, -1);
      inflow(arc.head, unit).add(units);
    }
  }
  for (const [slot, opened] of openings) for (const [unit, units] of opened) inflow(slot, unit).add(units, -1);
  for (const [place, inflows] of places)
    balanceAt(formulation, Math.floor(place / unitCount), place % unitCount, inflows);
}

function balanceAt(formulation: Formulation, node: number, unit: number, inflows: Map<number, Sum>): void {
  const { board, network, model } = formulation;
  const lots = network.lotsAt(node, unit);
  const available = (landed: boolean, period: number) =>
    sumOf(lots, (lot) => (lot.landed === landed && lot.from <= period ? board.lotLeft[lot.index] : 0));
  const drawn = new Sum();
  let carried: number | undefined;
  let hasArrivals = false;
  for (let period = 0; period < network.periods; period++) {
    const slot = node * network.periods + period;
    const [idle, supply] = [available(true, period), available(false, period)];
    const isLast = period === network.periods - 1;
    const balance = inflows.get(period) ?? new Sum();
    const signs = [...balance.terms.values()];
    hasArrivals ||= signs.includes(1);
    balance.constant = idle - available(true, period - 1);
    if (carried !== undefined) balance.add(carried);
    if (supply && signs.includes(-1)) {
      const draw = model.continuous();
      balance.add(draw);
      drawn.add(draw);
    }
    // Only cargo that had landed anyway may be left over: nothing is shipped to sit in a store.
    const canHold = idle > 0 || (hasArrivals && !isLast && board.hubs.storage[slot] > 0);
    carried = canHold ? model.continuous(isLast ? idle : Infinity) : undefined;
    if (carried !== undefined) {
      balance.add(carried, -1);
      entryOf(formulation.stock, slot, () => new Sum()).add(carried);
      formulation.idle.set(slot, (formulation.idle.get(slot) ?? 0) + idle);
    }
    model.equal(balance, 0);
    if (isLast || available(false, period + 1) > supply) model.atMost(drawn, supply);
  }
}
