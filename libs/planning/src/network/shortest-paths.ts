import FlatQueue from 'flatqueue';
import type { Capacities } from './capacities.js';
import type { Lane } from './types.js';

/** Dijkstra's method over lanes: by node, the least label that `extend` gives from those at the start. */
export function leastLabels(
  lanesAt: readonly (readonly Lane[])[],
  starts: Iterable<[node: number, label: number]>,
  extend: (lane: Lane, label: number) => number,
): Float64Array {
  const labels = new Float64Array(lanesAt.length).fill(Infinity);
  const queue = new FlatQueue<number>();
  const reach = (node: number, label: number) => label < labels[node] && queue.push(node, (labels[node] = label));
  for (const [node, label] of starts) reach(node, label);
  for (let label = queue.peekValue(); label !== undefined; label = queue.peekValue()) {
    const node = queue.pop() ?? 0;
    if (label > labels[node]) continue;
    for (const lane of lanesAt[node]) reach(lane.from === node ? lane.to : lane.from, extend(lane, label));
  }
  return labels;
}

/** By node: the lanes that have it at one end. */
export function lanesByNode(nodeCount: number, lanes: readonly Lane[], end: 'from' | 'to'): Lane[][] {
  const byNode = Array.from({ length: nodeCount }, (): Lane[] => []);
  for (const lane of lanes) byNode[lane[end]].push(lane);
  return byNode;
}

type Visit = [node: number, period: number];

/** By node: the first period in which cargo from some starts can be there, were it the only cargo. */
export function earliestArrivals(
  lanesOutOf: Lane[][],
  capacities: Capacities,
  starts: Visit[],
  unit?: number,
): Float64Array {
  return leastLabels(lanesOutOf, starts, (lane, period) =>
    unit === undefined || lane.rig.carries(unit) ? capacities.nextDeparture(lane, period) + lane.travel : Infinity,
  );
}

/** By node: the last period in which cargo can be there and still reach one of some ends in time. */
export function latestUses(lanesInto: Lane[][], capacities: Capacities, ends: Visit[], unit?: number): Float64Array {
  const reversed = ends.map(([node, period]): Visit => [node, -period]);
  return leastLabels(lanesInto, reversed, (lane, label) => {
    const depart = capacities.previousDeparture(lane, -label - lane.travel);
    return depart >= 0 && (unit === undefined || lane.rig.carries(unit)) ? -depart : Infinity;
  }).map((label) => 0 - label);
}
