import { groupBy, sumOf } from '#collections';
import { isRouted } from '#domain';
import type { Network } from '../../network/network.js';
import { earliestArrivals, lanesByNode, latestUses } from '../../network/shortest-paths.js';
import type { Departure, Lane } from '../../network/types.js';
import type { Vehicle } from '../../network/vehicles.js';
import type { Scope } from './formulation.js';

/** The periods in which a fleet can be at a lane's start and still get home from its end. */
interface Window {
  lane: Lane;
  fleet: number;
  /** None on the lane of a shuttle or a hired fleet. */
  vehicles: Vehicle[];
  first: number;
  last: number;
}

/** The scopes of a network with routed fleets, whose vehicles are all at their bases. */
export class TourScopes {
  private readonly windows: Window[];
  private readonly soonest: number[];

  constructor(private readonly network: Network) {
    const { periods, capacities, allLanes } = network;
    const byNode = (lanes: Lane[], end: 'from' | 'to') => lanesByNode(network.sites.length, lanes, end);
    const routed = [...groupBy(network.vehicles, ({ fleet }) => fleet)].flatMap(([fleet, vehicles]) => {
      const [{ base, returns, laneOwner }] = vehicles;
      const lanes = allLanes.filter((lane) => lane.routed && lane.fleet === laneOwner);
      const first = earliestArrivals(byNode(lanes, 'from'), capacities, [[base, 0]]);
      const last = returns ? latestUses(byNode(lanes, 'to'), capacities, [[base, periods - 1]]) : undefined;
      return lanes.map((lane) => {
        return { lane, fleet, vehicles, first: first[lane.from], last: (last?.[lane.to] ?? periods) - lane.travel };
      });
    });
    const others = allLanes
      .filter((lane) => !lane.routed)
      .map((lane) => ({ lane, fleet: lane.fleet, vehicles: [], first: 0, last: periods }));
    this.windows = [...routed, ...others].filter((window) => this.next(window, 0) < Infinity);

    const lanesOutOf = byNode([...new Set(this.windows.map(({ lane }) => lane))], 'from');
    this.soonest = network.claims.map(() => Infinity);
    for (const [unit, lots] of groupBy(network.lots, (lot) => lot.unit)) {
      const starts = lots.map(({ node, from }): [number, number] => [node, from]);
      earliestArrivals(lanesOutOf, capacities, starts, unit).forEach((arrives, node) => {
        for (const { index, earliest } of network.sites[node].yields[unit].flatMap(({ need }) => need.claims))
          this.soonest[index] = Math.min(this.soonest[index], Math.max(earliest, arrives));
      });
    }
  }

  /** Whether the network lists every routed vehicle. If not, only a model with no timed part bounds every plan. */
  get hasAllVehicles(): boolean {
    const { catalog, vehicles } = this.network;
    return vehicles.length === sumOf(catalog.scenario.fleets.filter(isRouted), ({ count }) => count);
  }

  /** The first period that has so many periods with departures before it; the end of the horizon where there is none. */
  periodAfter(count: number): number {
    let period = -1;
    for (let found = 0; found <= count && period < Infinity; found++)
      period = this.windows.reduce((first, window) => Math.min(first, this.next(window, period + 1)), Infinity);
    return Math.min(period, this.network.periods);
  }

  /** A relaxation that is exact until a period. It is the whole scope if that is the end of the horizon. */
  exactUntil(from: number, most: number): Scope | undefined {
    const scope = this.timed(from, most);
    if (!scope || from >= this.network.periods) return scope;
    const lanes = this.windows.filter((window) => this.next(window, from) < Infinity);
    return { ...scope, untimed: { from, lanes, soonest: this.soonest } };
  }

  /** The plans that leave only before a period. */
  timed(until: number, most: number, lanes?: ReadonlySet<Lane>): Scope | undefined {
    const found = new Map<number, Departure & { drivers: Vehicle[] }>();
    let legs = 0;
    for (const window of this.windows) {
      const { lane, vehicles } = window;
      if (lanes?.has(lane) === false) continue;
      for (let depart = -1; (depart = this.next(window, depart + 1)) < until;) {
        if ((legs += vehicles.length || 1) > most) return undefined;
        const key = this.network.keyOf({ lane, depart });
        found.set(key, { lane, depart, drivers: [...(found.get(key)?.drivers ?? []), ...vehicles] });
      }
    }
    const departures = [...found.values()].sort((a, b) => a.depart - b.depart || a.lane.index - b.lane.index);
    return { departures, drivers: departures.map(({ drivers }) => drivers) };
  }

  private next({ lane, first, last }: Window, from: number): number {
    const depart = first < Infinity ? this.network.capacities.nextDeparture(lane, Math.max(first, from)) : Infinity;
    return depart <= last ? depart : Infinity;
  }
}
