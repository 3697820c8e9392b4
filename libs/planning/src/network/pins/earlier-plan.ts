import { groupBy } from '../../collections.js';
import type { Counts } from '../../loading/hold.js';
import type { Catalog } from '../catalog.js';
import type { Arc } from '../types.js';

/** What the previous plan still means to carry and deliver, apart from the pins. */
export class EarlierPlan {
  private readonly into;
  private readonly outOf;
  private readonly deliveries;

  constructor(
    private readonly catalog: Catalog,
    readonly loads: ReadonlyMap<Arc, Counts>,
  ) {
    this.into = groupBy(loads.keys(), ({ to }) => to);
    this.outOf = groupBy(loads.keys(), ({ from }) => from);
    const deliveries = catalog.problem.previous.deliveries.map(({ node, at, load }) => ({
      node: catalog.nodeIndex(node),
      period: catalog.periodOf(at),
      load: catalog.countsOf(load),
    }));
    this.deliveries = groupBy(deliveries, ({ node }) => node);
  }

  /** Latest first. */
  arrivals(node: number, by: number): Arc[] {
    return (this.into.get(node) ?? []).filter(({ arrive }) => arrive <= by).sort((a, b) => b.arrive - a.arrive);
  }

  /** How much of a node's own stock it uses before a period. `unbooked` is what is left of an arc's load. */
  usedBefore(node: number, unit: number, period: number, unbooked: (arc: Arc) => number): number {
    const net = new Float64Array(this.catalog.periods);
    for (const arc of this.outOf.get(node) ?? []) net[arc.depart] += unbooked(arc);
    for (const arc of this.into.get(node) ?? []) net[arc.arrive] -= unbooked(arc);
    for (const delivery of this.deliveries.get(node) ?? []) net[delivery.period] += delivery.load[unit];
    let [used, most] = [0, 0];
    for (const change of net.subarray(0, period)) most = Math.max(most, (used += change));
    return most;
  }
}
