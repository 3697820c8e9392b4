import type { RoadClass } from '#domain';
import { simplified } from '../network/geometry.js';
import { RoadGraph } from '../network/road-graph.js';
import { type Arc, RoadNetwork, segmentOf } from '../network/network.js';
import type { ServedNetwork } from '../network/storage.js';

const MOST_SEGMENTS = 200_000;
const MOST_POINTS = 2_000_000;
const LINE_METRES = 2;

/** Where not all can be kept, roads of these classes are kept so many times further from the routes. */
const REACH: Partial<Record<RoadClass, number>> = {
  motorway: 50,
  trunk: 50,
  primary: 30,
  ferry: 30,
  secondary: 15,
  tertiary: 5,
};

/** The part of a network that a scenario keeps, renumbered. `partial` if a detour could lie in what was left out. */
export function trimmed(
  { graph, places, routes }: ServedNetwork,
  mostSegments = MOST_SEGMENTS,
): ServedNetwork & { partial: boolean } {
  const { network } = graph;
  const isDead = network.size > mostSegments ? graph.deadEnds(new Set(places.values())) : [];
  const costs = new Float64Array(2 * network.size);
  network.road.forEach((road, segment) => {
    costs[2 * segment] = costs[2 * segment + 1] = isDead[segment]
      ? Infinity
      : network.metres[segment] / (REACH[road.class] ?? 1);
  });
  const isKept = new Uint8Array(network.size);
  const origins = new Set(places.values());
  let [segments, partial] = [0, false];
  const keep = (segment: number) => {
    segments += 1 - isKept[segment];
    isKept[segment] = 1;
  };
  for (const junction of origins) keep(segmentOf(graph.arcs[graph.firstArc[junction]]));
  for (const arcs of routes.values()) {
    for (const arc of arcs) {
      keep(segmentOf(arc));
      origins.add(network.headOf(arc));
    }
  }
  const isSettled = new Uint8Array(network.junctions);
  graph.search(origins, costs, false, (junction) => {
    if (segments >= mostSegments) return (partial = true);
    isSettled[junction] = 1;
    for (let position = graph.firstArc[junction]; position < graph.firstArc[junction + 1]; position++)
      if (isSettled[graph.heads[position]] && costs[graph.arcs[position]] < Infinity)
        keep(segmentOf(graph.arcs[position]));
    return false;
  });

  const { part, junctionNumbers, segmentNumbers } = partOf(network, isKept);
  const renumbered = (arc: Arc) => 2 * segmentNumbers[segmentOf(arc)] + (arc & 1);
  return {
    graph: new RoadGraph(part),
    places: new Map([...places].map(([node, junction]) => [node, junctionNumbers[junction]])),
    routes: new Map([...routes].map(([key, arcs]) => [key, arcs.map(renumbered)])),
    partial,
  };
}

interface Part {
  part: RoadNetwork;
  junctionNumbers: Int32Array;
  segmentNumbers: Int32Array;
}

function partOf(network: RoadNetwork, isKept: Uint8Array, lineMetres = LINE_METRES): Part {
  const part = new RoadNetwork(network.credit);
  const junctionNumbers = new Int32Array(network.junctions).fill(-1);
  const segmentNumbers = new Int32Array(network.size);
  const numberOf = (junction: number) =>
    junctionNumbers[junction] < 0 ? (junctionNumbers[junction] = part.junctions++) : junctionNumbers[junction];
  for (let segment = 0; segment < network.size; segment++) {
    if (!isKept[segment]) continue;
    const firstPoint = part.addLine(simplified(network.lineOf(segment), lineMetres));
    const [from, to] = [numberOf(network.from[segment]), numberOf(network.to[segment])];
    segmentNumbers[segment] = part.addSegment(from, to, network.road[segment], network.metres[segment], firstPoint);
  }
  if (part.lon.length > MOST_POINTS + 2 * part.size) return partOf(network, isKept, 2 * lineMetres);
  return { part, junctionNumbers, segmentNumbers };
}
