import { lowerBound } from '#collections';
import { type Fleet, isEmptyLoad, type Leg, strengthAt } from '#domain';
import type { Catalog } from '../network/catalog.js';

/** Periods in which a routed vehicle stands empty at a node, and could set out. */
export interface IdleTime {
  node: number;
  from: number;
  until: number;
}

/** When a plan leaves the vehicles of a routed fleet idle. */
export class IdleTimes {
  /** In order of their start. */
  readonly all: IdleTime[];
  /** By each of them: the latest end up to and with it. */
  private readonly latest: number[];

  /** `chains` are the legs of each of the fleet's vehicles. */
  constructor(catalog: Catalog, fleet: Fleet, chains: Leg[][], standing: number) {
    const { conditions } = catalog.problem;
    const base = catalog.nodeIndex(fleet.base);
    const vehicles = chains.map((chain) => ({
      name: chain[0].manifest.vehicle,
      idle: idleTimesOf(catalog, chain, base, standing).filter(
        ({ node }) => fleet.movement === 'free' || node === base,
      ),
    }));
    const edges = [...new Set([0, ...catalog.edgesOf(conditions.fleetChanges.get(fleet.id))])]
      .filter((period) => period < catalog.periods)
      .sort((a, b) => a - b);
    this.all = edges
      .flatMap((first, turn) => {
        const end = edges[turn + 1] ?? Infinity;
        const { count, grounded } = strengthAt(conditions, fleet, catalog.startOf(first));
        const fit = vehicles.filter(({ name }) => !grounded.has(name)).map(({ idle }) => idle);
        // Of a fleet that has shrunk, those that the plan has work for are the ones in service.
        const setsOut = (idle: IdleTime[]) => Number(idle.some(({ until }) => first <= until && until < end));
        return [...fit.sort((a, b) => setsOut(b) - setsOut(a)), [{ node: base, from: 0, until: Infinity }]]
          .slice(0, Math.max(0, count))
          .flat()
          .map((idle) => ({ node: idle.node, from: Math.max(first, idle.from), until: Math.min(end, idle.until) }))
          .filter(({ from, until }) => from < until);
      })
      .sort((a, b) => a.from - b.from);
    let latest = -Infinity;
    this.latest = this.all.map(({ until }) => (latest = Math.max(latest, until)));
  }

  /** Whether some vehicle is idle from one period until another. */
  covers(from: number, until: number): boolean {
    const after = lowerBound(this.all, (idle) => idle.from, from + 1);
    return after > 0 && this.latest[after - 1] >= until;
  }
}

function idleTimesOf(catalog: Catalog, chain: Leg[], base: number, standing: number): IdleTime[] {
  const trips = chain.map(({ dispatch }) => catalog.tripOf(dispatch));
  const between = chain.flatMap(({ kept, brought }, turn) => {
    const { destination: node, arrive } = trips[turn];
    const from = arrive + (node === base || !isEmptyLoad(brought) ? standing : 0);
    return isEmptyLoad(kept) ? [{ node, from, until: trips.at(turn + 1)?.depart ?? Infinity }] : [];
  });
  return [{ node: base, from: 0, until: trips[0].depart }, ...between];
}
