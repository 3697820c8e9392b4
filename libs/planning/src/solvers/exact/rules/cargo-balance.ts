import { entryOf, groupBy, sumOf } from '#collections';
import { Sum, type Variable } from '#optimize';
import type { Lot } from '../../../network/types.js';
import type { Formulation, Holding } from '../formulation.js';

type Inflows = Map<number, Sum>;

interface Draw {
  period: number;
  units: Variable;
}

/** Rule 5: what comes to a node leaves it, is opened there, or waits. Supply is drawn as it is needed. */
export function cargoBalance(formulation: Formulation): void {
  const { network, legs, untimedLegs, handlings, openings, end } = formulation;
  const { periods, sites } = network;
  const byNode = sites.map(() => new Map<number, Inflows>());
  const inflow = (node: number, unit: number, period: number) =>
    entryOf(
      entryOf(byNode[node], unit, () => new Map()),
      Math.min(period, end),
      () => new Sum(),
    );
  for (const { node, unit, period, units } of handlings) inflow(node, unit, period).addSum(units);
  for (const { lane, depart, arrive, load, vehicle } of [...legs, ...untimedLegs]) {
    // A vehicle that only drives through makes the period active too.
    if (vehicle && sites[lane.to].activeCost) inflow(lane.to, 0, arrive);
    for (const [unit, units] of vehicle ? [] : load) {
      inflow(lane.from, unit, depart).add(units, -1);
      inflow(lane.to, unit, arrive).add(units);
    }
  }
  for (const [slot, opened] of openings)
    for (const [unit, units] of opened) inflow(Math.floor(slot / periods), unit, slot % periods).add(units, -1);
  for (const { node, unit, from, quantity, landed } of network.lots)
    if (landed) inflow(node, unit, from).constant += quantity;

  byNode.forEach((byUnit, node) => {
    const holdings = holdingsAt(formulation, node, byUnit);
    // In a single-mode problem, one unit's modes are neighbours and draw on one supply.
    for (const twins of groupBy(byUnit, ([unit]) => Math.floor(unit / network.catalog.layers.length)).values()) {
      const supplies = network
        .lotsAt(node, twins[0][0])
        .filter(({ landed }) => !landed)
        .map((lot) => (lot.from > end ? { ...lot, from: end } : lot));
      limitDraws(
        formulation,
        supplies,
        twins.flatMap(([, inflows]) => balanceAt(formulation, inflows, supplies, holdings)),
      );
    }
  });
}

/** Only a node that limits its stock, or charges for it, needs its units summed over common spans of time. */
function holdingsAt({ network, holdings, end }: Formulation, node: number, byUnit: Map<number, Inflows>): Holding[] {
  const { storage, holdingCost, activeCost } = network.sites[node];
  if (!holdingCost && !activeCost && storage.least(0, network.periods) === Infinity) return [];
  const times = [...new Set([...byUnit.values()].flatMap((inflows) => [...inflows.keys()]))]
    .filter((period) => period < end)
    .sort((a, b) => a - b);
  const own = times.map((from, turn) => ({
    node,
    from,
    until: times[turn + 1] ?? end,
    units: new Sum(),
    landed: 0,
  }));
  for (const holding of own) holdings.push(holding);
  return own;
}

function balanceAt({ model }: Formulation, inflows: Inflows, supplies: Lot[], holdings: Holding[]): Draw[] {
  const draws: Draw[] = [];
  const steps = [...inflows].sort(([a], [b]) => a - b);
  let carried: Variable | undefined;
  let [landed, hasArrivals, holding] = [0, false, 0];
  steps.forEach(([period, balance], turn) => {
    const next = steps.at(turn + 1)?.[0];
    const signs = [...balance.terms.values()];
    hasArrivals ||= signs.includes(1);
    landed += balance.constant;
    if (carried !== undefined) balance.add(carried);
    if (signs.includes(-1) && supplies.some(({ from }) => from <= period)) {
      const units = model.continuous();
      balance.add(units);
      draws.push({ period, units });
    }
    // Only cargo that had landed anyway may be left over: nothing is shipped to sit in a store.
    const canHold = landed > 0 || (hasArrivals && next !== undefined);
    carried = canHold ? model.continuous(next === undefined ? landed : Infinity) : undefined;
    if (carried !== undefined) balance.add(carried, -1);
    for (; holding < holdings.length && holdings[holding].from < (next ?? Infinity); holding++) {
      if (carried === undefined || holdings[holding].from < period) continue;
      holdings[holding].units.add(carried);
      holdings[holding].landed += landed;
    }
    model.equal(balance, 0);
  });
  return draws;
}

/** One row before each further supply comes, and one for all. */
function limitDraws({ model }: Formulation, supplies: Lot[], draws: Draw[]): void {
  for (const until of new Set([...supplies.map(({ from }) => from), Infinity])) {
    const drawn = draws.filter(({ period }) => period < until).map(({ units }) => units);
    model.atMost(
      Sum.of(drawn),
      sumOf(supplies, ({ from, quantity }) => (from < until ? quantity : 0)),
    );
  }
}
