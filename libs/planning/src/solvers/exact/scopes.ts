import FlatQueue from 'flatqueue';
import { entryOf, groupBy, range, sumOf } from '#collections';
import type { Network } from '../../network/network.js';
import { earliestArrivals, latestUses } from '../../network/shortest-paths.js';
import type { Departure, Lane } from '../../network/types.js';
import type { Scope } from './formulation.js';

const inOrder = (departures: Departure[]) =>
  departures.sort((a, b) => a.depart - b.depart || a.lane.index - b.lane.index);

/** Every departure that the rules allow. */
export function wholeScope({ lanes, capacities }: Network): Scope {
  const departures: Departure[] = [];
  for (const lane of lanes)
    for (let depart = -1; (depart = capacities.nextDeparture(lane, depart + 1)) < Infinity;)
      departures.push({ lane, depart });
  return { departures: inOrder(departures) };
}

/** The departures that some plans use. */
export function scopeOf(network: Network, legs: Iterable<Departure>): Scope {
  const keys = new Set(Array.from(legs, (leg) => network.keyOf(leg)));
  return { departures: inOrder(Array.from(keys, (key) => network.departureOf(key))) };
}

/**
 * The departures that matter when every claim is served in full by a deadline (Boland, Hewitt, Marshall and
 * Savelsbergh, 2017): those that some unit can reach and still be in time. Where a dispatch loses nothing by leaving
 * sooner, only those are kept at which one of its units has just become available. Undefined beyond `most` loads.
 */
export function tightScope(network: Network, deadlines: readonly number[], most: number): Scope | undefined {
  const { capacities, lanesOutOf } = network;
  const latest = range(network.unitCount).map((unit) => latestFor(network, unit, deadlines));
  const lotsOf = groupBy(network.lots, ({ unit }) => unit);
  const earliest = latest.map((_, unit) =>
    earliestArrivals(
      network.lanesOutOf,
      network.capacities,
      (lotsOf.get(unit) ?? []).map(({ node, from }) => [node, from]),
      unit,
    ),
  );
  const takes = (unit: number, { from, to, travel, rig }: Lane, depart: number) =>
    earliest[unit][from] <= depart && depart + travel <= latest[unit][to] && rig.carries(unit);
  const unitsOn = new Map(
    network.lanes.map((lane) => [
      lane,
      [...latest.keys()].filter((unit) => takes(unit, lane, earliest[unit][lane.from])),
    ]),
  );
  const canLeaveSooner = isTimingFree(network, unitsOn);

  const found = new Map<number, Departure>();
  const seen = new Set<string>();
  const queue = new FlatQueue<[unit: number, node: number, period: number]>();
  const arrive = (unit: number, node: number, at: number) => {
    // Where every departure is kept, a unit's first arrival leads to all that its later ones would.
    const period = canLeaveSooner ? at : earliest[unit][node];
    const key = `${unit} ${node} ${period}`;
    if (!seen.has(key) && seen.add(key)) queue.push([unit, node, period], period);
  };
  for (const { unit, node, from } of network.lots) arrive(unit, node, from);
  let loads = 0;
  for (let next = queue.pop(); next; next = queue.pop()) {
    const [unit, node, period] = next;
    for (const lane of lanesOutOf[node]) {
      // A closure can hold a dispatch back until it ends.
      const starts = canLeaveSooner ? [period, ...lane.open.changes.filter((change) => change > period)] : undefined;
      for (let turn = 0, depart = period - 1; !starts || turn < starts.length; turn++) {
        depart = capacities.nextDeparture(lane, starts ? starts[turn] : depart + 1);
        if (!takes(unit, lane, depart)) break;
        const key = network.keyOf({ lane, depart });
        if (found.has(key)) continue;
        found.set(key, { lane, depart });
        for (const other of unitsOn.get(lane) ?? []) {
          if (!takes(other, lane, depart)) continue;
          if (++loads > most) return undefined;
          arrive(other, lane.to, depart + lane.travel);
        }
      }
    }
  }
  return { departures: inOrder([...found.values()]), deadlines };
}

/** By node: the last period in which a unit there can still serve a claim. */
function latestFor(network: Network, unit: number, deadlines: readonly number[]): Float64Array {
  const ends = network.sites.flatMap(({ yields }, node) =>
    yields[unit].flatMap(({ need }) => need.claims.map(({ index }): [number, number] => [node, deadlines[index]])),
  );
  return latestUses(network.lanesInto, network.capacities, ends, unit);
}

/** Whether waiting is free everywhere, and no resource could run short even if each unit had vehicles of its own. */
function isTimingFree(network: Network, unitsOn: Map<Lane, number[]>): boolean {
  const { sites, periods, capacities, crossDocks, lots } = network;
  if (
    crossDocks.length ||
    capacities.rosters.length ||
    sites.some((site) => site.holdingCost || site.activeCost || site.storage.least(0, periods) < Infinity)
  )
    return false;
  const lotsOf = groupBy(lots, ({ unit }) => unit);
  const wanted = new Map<number, number>();
  for (const [lane, units] of unitsOn) {
    // A unit's cargo may be split by its lots and by its claims.
    const holds = sumOf(units, (unit) => {
      const own = lotsOf.get(unit) ?? [];
      const claims = sumOf(sites, ({ yields }) => sumOf(yields[unit], ({ need }) => need.claims.length));
      const stock = sumOf(own, ({ quantity }) => quantity);
      return own.length * claims > 1 ? stock : Math.max(1, Math.ceil(stock / lane.rig.stowage.alone[unit]));
    });
    for (const { resource } of lane.uses) wanted.set(resource, entryOf(wanted, resource, () => 0) + holds);
  }
  return [...wanted].every(([resource, holds]) => holds <= capacities.resources[resource].room.least(0, periods));
}
