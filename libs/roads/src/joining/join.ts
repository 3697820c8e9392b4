import {
  inFigures,
  InputError,
  type JoinedRoads,
  type Link,
  ROAD_MODE,
  type RoadProgress,
  type Scenario,
} from '#domain';
import type { Extract } from '../extract/read-extract.js';
import { published, rounded } from '../network/geometry.js';
import { RoadGraph } from '../network/road-graph.js';
import type { Arc, RoadNetwork } from '../network/network.js';
import { Router } from '../network/router.js';
import { driveOver, namesOn, pathOf, weightLimitOn } from '../network/routes.js';
import { routeKey, storeNetwork } from '../network/storage.js';
import { pairsFor } from './pairs.js';
import { problemsOf, type Reach } from './problems.js';
import { type Snapped, snapPlaces } from './snap.js';
import { type Traffic, trafficOf } from './traffic.js';
import { trimmed } from './trim.js';

export interface JoinOptions {
  /** A place further than this from any road is not joined. */
  snapKm?: number;
  /** How many segments the scenario keeps at most, beside those of its routes. */
  mostSegments?: number;
  onProgress?: (progress: RoadProgress) => void;
}

export const USUAL_SNAP_KM = 1;
const MOST_LINKS = 60_000;
// These keep a scenario well within the size of file that Lifeline reads.
const ROOM_FOR_POINTS = 300_000;
const ROOM_FOR_NAMES = 200_000;

type JoinedPlace = Snapped & { junction: number };

interface Route {
  from: JoinedPlace;
  to: JoinedPlace;
  grossKg: number;
  arcs: Arc[];
}

/** The scenario with links over the extract's roads, in place of any that were made so before. It uses up the extract. */
export function joinByRoads(stated: Scenario, extract: Extract, options: JoinOptions = {}): JoinedRoads {
  const { snapKm = USUAL_SNAP_KM, mostSegments, onProgress } = options;
  const { network } = extract;
  const { traffic, notes } = trafficOf(stated);
  onProgress?.({ stage: 'Placing the places', share: 0 });
  const weights = traffic.map(({ grossKg }) => grossKg);
  const snapped = snapPlaces(network, stated.nodes, weights, snapKm * 1000);
  const places = snapped.filter((place): place is JoinedPlace => place.junction !== undefined);
  if (places.length < 2) throw tooFew(snapped, places.length, snapKm);

  const graph = new RoadGraph(network);
  const router = new Router(graph, new Set(places.map(({ junction }) => junction)));
  const served = traffic.map((own, turn) =>
    serve(router, places, own, MOST_LINKS / traffic.length, (share) =>
      onProgress?.({ stage: 'Finding routes', share: (turn + share) / traffic.length }),
    ),
  );
  const routes = served.flatMap((own) => own.routes);
  onProgress?.({ stage: 'Keeping the roads', share: 0 });
  const isDirect = stated.modes?.some(({ id, direct }) => id === ROAD_MODE && direct);
  const isEstimate = ({ mode, hoursEstimated }: Link) => isDirect && mode === ROAD_MODE && hoursEstimated;
  const others = stated.links.filter((link) => link.routedForKg === undefined && !isEstimate(link));
  const links = linksOf(network, routes, weights[weights.length - 1], others);
  const kept = trimmed(
    {
      graph,
      places: new Map(places.map(({ node, junction }) => [node.id, junction])),
      routes: new Map(links.map((link, index) => [routeKey(link), routes[index].arcs])),
    },
    mostSegments,
  );
  const roads = storeNetwork(kept);
  const byHand = others.filter(({ mode }) => mode === ROAD_MODE).length;
  if (byHand) notes.push(`${inFigures(byHand)} road links were there before. They are kept, and take no detours.`);
  if (isDirect) notes.push(`The mode "${ROAD_MODE}" is no longer direct; its estimated links were replaced.`);
  if (stated.links.some(({ routedForKg }) => routedForKg !== undefined))
    notes.push('The links from an earlier extract were replaced, with any changes to them.');
  if (kept.partial)
    notes.push(
      `Only the ${inFigures(roads.segments)} segments nearest to the routes are kept, so a far detour may be missed.`,
    );
  return {
    scenario: {
      ...stated,
      ...(isDirect && { modes: stated.modes?.map(overRoads) }),
      links: [...others, ...links],
      roads,
    },
    links: links.length,
    segments: roads.segments,
    places: problemsOf(stated.nodes, snapped, served),
    notes: [...extract.notes, ...notes],
  };
}

function overRoads(mode: NonNullable<Scenario['modes']>[number]) {
  const { id, speedKmh, detour } = mode;
  return id === ROAD_MODE ? { id, speedKmh, ...(detour && { detour }) } : mode;
}

function tooFew(snapped: Snapped[], joined: number, snapKm: number): InputError {
  if (snapped.length < 2) return InputError.at('nodes', 'needs lat and lon for at least two places');
  const [{ node, metres }] = snapped
    .filter(({ junction }) => junction === undefined)
    .sort((a, b) => a.metres - b.metres);
  return InputError.at(
    'nodes',
    `${joined ? 'only one place is' : 'no place is'} within ${snapKm} km of a road of the extract; ` +
      `${JSON.stringify(node.name ?? node.id)} is ${inFigures(rounded(metres / 1000, 1))} km from one`,
  );
}

function serve(
  router: Router,
  places: JoinedPlace[],
  traffic: Traffic,
  mostLinks: number,
  onShare: (share: number) => void,
): Reach & { routes: Route[] } {
  const { grossKg } = traffic;
  const costs = router.costsFor(grossKg);
  const junctions = places.map(({ junction }) => router.numbers[junction]);
  const byJunction = router.core.strongComponents(costs);
  const components = junctions.map((junction) => byJunction[junction]);
  const numbers = new Map(places.map(({ node }, place) => [node.id, place]));
  const [bases, hubs] = [traffic.bases, traffic.hubs].map((ids) => ids.flatMap((id) => numbers.get(id) ?? []));
  // Tours are joined even if their base is off the roads: a link of the user's own may lead onto them.
  if (traffic.hubs.length && !hubs.length) hubs.push(0);
  const pairs = pairsFor(router.core, costs, { junctions, components, bases, hubs }, (share) => onShare(share / 2));
  if (pairs.length > mostLinks)
    throw InputError.at(
      'fleets',
      `would need ${inFigures(pairs.length)} links for vehicles of ${inFigures(grossKg)} kg; the most is ${inFigures(Math.floor(mostLinks))}. Let fleets tour, or split the network`,
    );
  const ends = pairs.map(([from, to]) => ({ from: places[from].junction, to: places[to].junction }));
  const found = router.routesBetween(costs, ends, (share) => onShare((1 + share) / 2));
  const routes = pairs.map(([from, to], pair) => ({
    from: places[from],
    to: places[to],
    grossKg,
    arcs: found[pair] as Arc[],
  }));
  return {
    grossKg,
    routes,
    starts: new Set([...traffic.bases, ...traffic.hubs]),
    nodes: reachedPlaces(places, components, [...bases, ...hubs]),
  };
}

/** Those that share a piece of road with a base or a hub, or with most places if these all stand alone. */
function reachedPlaces(places: JoinedPlace[], components: number[], starts: number[]): Set<string> {
  const sizes = new Map<number, number>();
  for (const component of components) sizes.set(component, (sizes.get(component) ?? 0) + 1);
  const shared = [...sizes].filter(([, size]) => size > 1).sort((a, b) => b[1] - a[1]);
  const started = shared.filter(([component]) => starts.some((start) => components[start] === component));
  const reached = new Set((started.length ? started : shared.slice(0, 1)).map(([component]) => component));
  return new Set(places.filter((_, place) => reached.has(components[place])).map(({ node }) => node.id));
}

function linksOf(network: RoadNetwork, routes: Route[], heaviest: number, others: Link[]): Link[] {
  const ids = new Set(others.map(({ id }) => id));
  const mostPoints = Math.max(8, Math.min(1000, Math.floor(ROOM_FOR_POINTS / routes.length)));
  const mostNames = Math.ceil(ROOM_FOR_NAMES / routes.length);
  return routes.map(({ from, to, grossKg, arcs }) => {
    const name = `${from.node.id} > ${to.node.id}${grossKg < heaviest ? ` (${grossKg / 1000} t)` : ''}`;
    let id = name;
    for (let copy = 2; ids.has(id); copy++) id = `${name} ${copy}`;
    ids.add(id);
    const { km, hours } = driveOver(network, arcs);
    // A lighter vehicle's link may be diverted over weak roads at any time, so it is never open to heavier ones.
    const maxGrossKg = grossKg < heaviest ? Math.max(1, grossKg) : weightLimitOn(network, arcs);
    const via = namesOn(network, arcs, mostNames);
    return {
      id,
      from: from.node.id,
      to: to.node.id,
      mode: ROAD_MODE,
      hours: rounded(hours, 4),
      km: rounded(km, 3),
      ...(maxGrossKg < Infinity && { maxGrossKg }),
      routedForKg: grossKg,
      ...(via.length && { via }),
      path: arcs.length ? pathOf(network, arcs, mostPoints) : published([from.point, to.point]),
    };
  });
}

/** A scenario as it was written, with its shorthands, and with the roads and road links of the joined one. */
export function withRoadsOf(written: object, { links, modes, roads }: Scenario): object {
  const made = links.filter(({ routedForKg }) => routedForKg !== undefined);
  const kept = new Set(links.filter(({ routedForKg }) => routedForKg === undefined).map(({ id }) => id));
  const own = (written as { links?: Link[] }).links?.filter(({ id }) => kept.has(id.normalize())) ?? [];
  return { ...written, ...(modes && { modes }), links: [...own, ...made], roads };
}
