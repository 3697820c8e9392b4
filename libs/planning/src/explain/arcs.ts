import { groupBy, range } from '#collections';
import { isRouted } from '#domain';
import type { Catalog, Trip } from '../network/catalog.js';
import { lanesByNode, leastLabels } from '../network/shortest-paths.js';
import type { Departure, Lane } from '../network/types.js';

/** A departure that could be made, were nothing closed or busy. `tail` and `head` are node × times + time. */
export interface Arc extends Departure {
  index: number;
  tail: number;
  head: number;
}

// A finer clock is sampled about this many times.
const MOST_PERIODS = 600;

/**
 * The periods that an explanation looks at, and the arcs of shuttles and hired vehicles that leave in them, in order. On a fine clock those are a
 * regular sample, the plan's own departures, the ends of bans, and the soonest that cargo from each source can leave.
 */
export function sampleArcs(
  catalog: Catalog,
  allLanes: Lane[],
  trips: Trip[],
  sources: [node: number, period: number][],
  marks: number[],
) {
  const { periods, scenario } = catalog;
  const settled = catalog.problem.conditions.opening?.period ?? 0;
  const step = Math.ceil((periods - settled) / MOST_PERIODS);
  const regular = range(Math.ceil((periods - settled) / step)).map((turn) => settled + turn * step);
  const lanesOutOf = lanesByNode(scenario.nodes.length, allLanes, 'from');
  const lanes = allLanes.filter(({ routed }) => !routed);
  const soonest = (step > 1 ? sources : []).map((source) =>
    leastLabels(lanesOutOf, [source], ({ first, end, travel }, at) =>
      at < end ? Math.max(at, first) + travel : Infinity,
    ),
  );
  const onLink = groupBy(trips, ({ dispatch }) => dispatch.link);
  const special = lanes.map(({ link, from, first, bans }) =>
    step > 1
      ? [
          first,
          ...soonest.map((byNode) => byNode[from]),
          ...bans.map(({ until }) => until),
          ...(onLink.get(link.id) ?? []).map(({ depart }) => depart),
        ]
      : [],
  );
  const departures = lanes.flatMap((lane, turn) =>
    [...new Set([...regular, ...special[turn]])]
      .filter((depart) => lane.first <= depart && depart < lane.end)
      .map((depart) => ({ lane, depart })),
  );
  const ends = lanes.flatMap(({ travel }, turn) => special[turn].flatMap((depart) => [depart, depart + travel]));
  const bases = scenario.fleets.filter(isRouted).map(({ base }) => catalog.nodeIndex(base));
  const atBases = soonest.flatMap((byNode) => bases.map((base) => byNode[base]));
  const times = [...new Set([...regular, ...ends, ...atBases, ...marks, periods - 1])]
    .filter((period) => period >= 0 && period < periods)
    .sort((a, b) => a - b);
  // By period: the first of the times at or after it.
  const timeOf = new Int32Array(periods);
  times.forEach((period, turn) => timeOf.fill(turn, turn ? times[turn - 1] + 1 : 0, period + 1));
  const arcs = departures
    .sort((a, b) => a.depart - b.depart)
    .map(({ lane, depart }, index): Arc => {
      return {
        index,
        lane,
        depart,
        tail: lane.from * times.length + timeOf[depart],
        head: lane.to * times.length + timeOf[depart + lane.travel],
      };
    });
  return { arcs, times, timeOf };
}
