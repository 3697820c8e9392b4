import { append } from '#collections';
import { ROAD_CLASSES, type Selector } from '#domain';
import type { RoadSystem } from './closures/road-system.js';
import { type Point, published, simplified } from './network/geometry.js';
import { type Arc, segmentOf } from './network/network.js';

/** A bridge, a road by its name, or a stretch of road without one. */
export interface RoadPart {
  name: string;
  selector: Selector;
  /** Those whose routes use it. */
  links: string[];
  /** What those routes use of it. */
  lines: Point[][];
  /** Whether it is only a residential or service road, and no bridge. */
  isStreet: boolean;
}

const LINE_METRES = 20;

/** The parts of the network that routes use. */
export function partsUnder(roads: RoadSystem, routes: Iterable<[link: string, arcs: readonly Arc[]]>): RoadPart[] {
  const { network } = roads;
  const { road } = network;
  const users = new Map<number, string[]>();
  for (const [link, arcs] of routes) for (const arc of arcs) append(users, segmentOf(arc), link);
  const used = [...users.keys()].sort((a, b) => a - b);
  const byName = new Map<string, number[]>();
  for (const segment of used) for (const name of road[segment].names) append(byName, name, segment);

  const names = new Set(byName.keys());
  const nameAt = (kind: string, segments: number[]) => {
    const middle = segments[segments.length >> 1];
    const [[lon, lat]] = published([network.lineOf(middle)[0]]);
    const [own] = segments.flatMap((segment) => road[segment].names);
    const stem = `${kind}${own ? ` on ${own}` : ''} at ${lat.toFixed(4)}, ${lon.toFixed(4)}`;
    let name = stem;
    for (let copy = 2; names.has(name); copy++) name = `${stem} (${copy})`;
    names.add(name);
    return name;
  };
  const partOf = (name: string, segments: number[], selector: Selector): RoadPart => ({
    name,
    selector,
    links: [...new Set(segments.flatMap((segment) => users.get(segment) ?? []))],
    lines: segments.map((segment) => published(simplified(network.lineOf(segment), LINE_METRES))),
    isStreet: segments.every(
      (one) => !road[one].bridge && ROAD_CLASSES.indexOf(road[one].class) >= ROAD_CLASSES.indexOf('residential'),
    ),
  });

  const bridges = runsOf(
    roads,
    used.filter((segment) => road[segment].bridge),
    () => true,
  );
  // One that has a name of its own is a part already.
  const isNamed = (run: number[]) => road[run[0]].names.some((name) => String(byName.get(name)) === String(run));
  const unnamed = used.filter((segment) => !road[segment].bridge && !road[segment].names.length);
  const isAlike = (a: number, b: number) =>
    users.get(a)?.length === users.get(b)?.length && String(users.get(a)) === String(users.get(b));
  return [
    ...[...byName].map(([via, segments]) => partOf(via, segments, { via })),
    ...bridges
      .filter((run) => !isNamed(run))
      .map((segments) => partOf(nameAt('bridge', segments), segments, { segments })),
    ...runsOf(roads, unnamed, isAlike).map((segments) =>
      partOf(nameAt(road[segments[0]].class === 'ferry' ? 'ferry' : 'road', segments), segments, { segments }),
    ),
  ];
}

/** Groups the segments that meet and belong together. */
function runsOf(
  { graph, network }: RoadSystem,
  segments: number[],
  belong: (a: number, b: number) => boolean,
): number[][] {
  const left = new Set(segments);
  return segments.flatMap((first) => {
    if (!left.delete(first)) return [];
    const run = [first];
    for (const segment of run) {
      for (const junction of [network.from[segment], network.to[segment]]) {
        for (const arc of graph.arcs.subarray(graph.firstArc[junction], graph.firstArc[junction + 1]))
          if (left.has(segmentOf(arc)) && belong(segment, segmentOf(arc)) && left.delete(segmentOf(arc)))
            run.push(segmentOf(arc));
      }
    }
    return [run.sort((a, b) => a - b)];
  });
}
