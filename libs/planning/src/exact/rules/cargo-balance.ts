import { Sum, type Variable } from '#optimize';
import { entryOf, groupBy, sumOf } from '../../collections.js';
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
  // In a single-mode problem, the places of one unit's modes are neighbours and draw on one supply.
  for (const twins of groupBy(places, ([place]) => Math.floor(place / network.catalog.layers.length)).values()) {
    const balances = twins.map(([place, inflows]) => ({ available: availableAt(formulation, place), inflows }));
    const node = Math.floor(twins[0][0] / unitCount);
    const draws = balances.flatMap(({ available, inflows }) => balanceAt(formulation, node, available, inflows));
    limitDraws(formulation, balances[0].available, draws);
  }
}

type Available = (landed: boolean, period: number) => number;

interface Draw {
  period: number;
  units: Variable;
}

function availableAt({ board, network }: Formulation, place: number): Available {
  const lots = network.lotsAt(Math.floor(place / network.unitCount), place % network.unitCount);
  return (landed, period) =>
    sumOf(lots, (lot) => (lot.landed === landed && lot.from <= period ? board.lotLeft[lot.index] : 0));
}

function limitDraws({ network, model }: Formulation, available: Available, draws: Draw[]): void {
  for (let period = 0; period < network.periods; period++) {
    const supply = available(false, period);
    if (period < network.periods - 1 && available(false, period + 1) <= supply) continue;
    model.atMost(Sum.of(draws.filter((draw) => draw.period <= period).map(({ units }) => units)), supply);
  }
}

function balanceAt(formulation: Formulation, node: number, available: Available, inflows: Map<number, Sum>): Draw[] {
  const { board, network, model } = formulation;
  const draws: Draw[] = [];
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
      const units = model.continuous();
      balance.add(units);
      draws.push({ period, units });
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
  }
  return draws;
}
