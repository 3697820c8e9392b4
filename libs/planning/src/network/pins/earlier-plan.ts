import { entryOf, groupBy } from '#collections';
import type { Dispatch } from '#domain';
import type { Counts } from '../../loading/hold.js';
import type { Catalog } from '../catalog.js';
import { arrivalOf, type Departure, type Lane } from '../types.js';

/** What the previous plan still means to carry and deliver, apart from the pins. */
export class EarlierPlan {
  /** Its dispatches, also those that have since been rejected; and the loads of those that may still leave. */
  readonly dispatches = new Map<Departure, Dispatch>();
  readonly loads = new Map<Departure, Counts>();
  private readonly known = new Map<string, Departure>();
  private readonly into;
  private readonly outOf;
  private readonly deliveries;

  constructor(catalog: Catalog, dispatches: [Lane, Dispatch][]) {
    for (const [lane, dispatch] of dispatches) {
      const departure = this.departure(lane, catalog.periodOf(dispatch.depart));
      this.dispatches.set(departure, dispatch);
      if (lane.open.at(departure.depart) > 0) this.loads.set(departure, catalog.countsOf(dispatch.load));
    }
    this.into = groupBy(this.loads.keys(), ({ lane }) => lane.to);
    this.outOf = groupBy(this.loads.keys(), ({ lane }) => lane.from);
    const deliveries = catalog.problem.previous.deliveries.map(({ node, at, load }) => ({
      node: catalog.nodeIndex(node),
      period: catalog.periodOf(at),
      load: catalog.countsOf(load),
    }));
    this.deliveries = groupBy(deliveries, ({ node }) => node);
  }

  /** One object for each departure, so that it can be a key. */
  departure(lane: Lane, depart: number): Departure {
    return entryOf(this.known, `${lane.index} ${depart}`, () => ({ lane, depart }));
  }

  /** Latest first. */
  arrivals(node: number, by: number): Departure[] {
    return (this.into.get(node) ?? [])
      .filter((one) => arrivalOf(one) <= by)
      .sort((a, b) => arrivalOf(b) - arrivalOf(a));
  }

  /** How much of a node's own stock it uses before a period. `unbooked` is what is left of a departure's load. */
  usedBefore(node: number, unit: number, period: number, unbooked: (departure: Departure) => number): number {
    const changes = [
      ...(this.into.get(node) ?? []).map((one) => ({ at: arrivalOf(one), units: -unbooked(one) })),
      ...(this.outOf.get(node) ?? []).map((one) => ({ at: one.depart, units: unbooked(one) })),
      ...(this.deliveries.get(node) ?? []).map((one) => ({ at: one.period, units: one.load[unit] })),
    ];
    let [used, most] = [0, 0];
    for (const { units } of changes.filter(({ at }) => at < period).sort((a, b) => a.at - b.at))
      most = Math.max(most, (used += units));
    return most;
  }
}
