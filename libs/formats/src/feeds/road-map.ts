import { type Area, type Scenario, selectLinks, someOf } from '#domain';
import { openRoads } from '#roads';
import { quoted } from '../reading.js';
import type { Blocked } from './blocked.js';
import { approach, boundsOf, chordOf, cosine, overlap, samplesOf } from './geometry.js';
import { type Hit, inCorridor, type Line, lineOf, passesThrough, runsAlong, takesRamp } from './line-match.js';
import type { FeedContext, RoadLocation, Point } from './notice.js';
import { roadModesOf } from './road-modes.js';
import { isSideRoad, mentions, spellingsOf } from './road-names.js';
import { type Route, routesBetween, routesOf } from './route.js';
import { SegmentMatcher } from './segment-match.js';

const WITHIN_KM = 0.1;
const SAME_ROAD_KM = 0.015;
const SPOT_KM = 0.5;
const REGION_KM = 300;
const OPPOSED = -0.5;

/** What a closure stops, and what is uncertain about that. */
export interface Match {
  blocked: Blocked[];
  /** Links that stay open, though they may be meant. */
  suggested: string[];
  doubts: string[];
  /** Whether some of it could not be placed, so that links which it closed before may be closed still. */
  isVague: boolean;
  /** Why there are no links. `clear` needs no second look, and `far` is nowhere near the network. */
  miss?: { reason: string; kind: 'clear' | 'far' | 'unmatched' };
}

const least = (values: number[]) => values.reduce((a, b) => Math.min(a, b), Infinity);
const idsOf = (routes: Iterable<Route>) => [...new Set(routes)].map(({ link }) => link.id);
const hasShape = ({ areas, lines }: RoadLocation) => Boolean(areas?.length || lines?.length);
const uses = ({ names }: Route, roads: string[] = []) =>
  names.size > 0 && roads.flatMap(spellingsOf).some((road) => names.has(road));
const usesOthers = (route: Route, { roads }: RoadLocation) =>
  route.names.size > 0 && !!roads?.length && !uses(route, roads);
const isRamp = ({ ramp, roads = [] }: RoadLocation) => ramp || (roads.length > 0 && roads.every(isSideRoad));

/** Finds the road segments that a closure is on, and the links that it stops among those that do not follow them. */
export class RoadMap {
  readonly modes: string[];
  /** Without the links that follow the road network. */
  private readonly scenario: Scenario;
  private readonly routes: Route[];
  private readonly withinKm: number;
  private readonly segments?: SegmentMatcher;
  /** Of the road network and of each route. */
  private readonly extents: number[][];

  constructor(context: FeedContext) {
    this.withinKm = context.mapping.withinKm ?? WITHIN_KM;
    const { scenario } = context;
    const roads = scenario.roads && openRoads(scenario.roads);
    this.scenario = { ...scenario, links: scenario.links.filter((link) => !roads?.routed(link)) };
    this.routes = routesOf(this.scenario, this.withinKm);
    this.segments = roads && new SegmentMatcher(roads, this.withinKm);
    this.extents = [
      ...this.routes.flatMap(({ bounds }) => (bounds ? [bounds] : [])),
      ...(roads ? [roads.index.bounds] : []),
    ];
    this.modes = roadModesOf(context);
  }

  match(places: RoadLocation[]): Match {
    const [stopped, spared, opposite, doubts] = [
      new Set<Route>(),
      new Set<Route>(),
      new Set<Route>(),
      new Set<string>(),
    ];
    const segments = new Set<number>();
    let isVague = false;
    for (const place of places) {
      const hits = this.hitsAt(place);
      const onRoads = this.segments?.match({ ...place, modes: place.modes ?? this.modes }, doubts) ?? [];
      for (const segment of onRoads) segments.add(segment);
      isVague ||= !hits.length && !onRoads.length && !hasShape(place);
      for (const hit of hits) {
        if (isNamedOpen(hit.route, place)) continue;
        if (!isStopped(hit, place)) opposite.add(hit.route);
        else if (this.isAnotherRoad(hit, place, hits)) spared.add(hit.route);
        else {
          stopped.add(hit.route);
          for (const doubt of doubtsAbout(hit, place)) doubts.add(doubt);
        }
      }
    }
    const blocked = [
      ...idsOf(this.routes.filter((route) => stopped.has(route))),
      ...[...segments].sort((a, b) => a - b),
    ];
    const suggested = idsOf([...spared].filter((route) => !stopped.has(route)));
    if (blocked.length) {
      if (suggested.length) doubts.add(`it is close to ${someOf(suggested)} too, but names another road`);
      if (isVague) doubts.add('a part of it has no coordinates, and names no road that a link uses');
      return { blocked, suggested, doubts: [...doubts], isVague };
    }
    if (!opposite.size) return this.missAt(places, isVague);
    const reason = `it closes only the direction opposite to ${idsOf(opposite)[0]}`;
    return { blocked, suggested: [], doubts: [], isVague, miss: { reason, kind: 'clear' } };
  }

  private missAt(places: RoadLocation[], isVague: boolean): Match {
    const near = places.flatMap((place) => this.nearest(place));
    const named = places.flatMap((place) => this.routesFor(place).filter((route) => uses(route, place.roads)));
    const reason = !places.some(hasShape)
      ? 'it has no coordinates, and names no road that a link uses'
      : places.every(isRamp)
        ? 'it closes a slip or side road, which is on no road link'
        : `it is on no road link${named.length ? `; ${named[0].link.id} uses a road of that name, but not there` : ''}`;
    const isUnplaceable = isVague || !places.length || !places.every((place) => this.isInRegion(place));
    const isClose = near.length > 0 || named.length > 0 || places.some((place) => this.segments?.isNearItsRoad(place));
    const hasCoordinates = places.length > 0 && !isVague && this.extents.length > 0;
    // An area is exact, where a line or a point is only near its road.
    const isExact = places.every(({ areas }) => areas?.some(hasExtent));
    return {
      blocked: [],
      suggested: idsOf(near.length ? near : named),
      doubts: [],
      isVague: isUnplaceable || (isClose && !isExact),
      miss: { reason, kind: isClose || !hasCoordinates ? 'unmatched' : 'far' },
    };
  }

  /** Coordinates that are swapped, or zero, put a closure in another part of the world. */
  private isInRegion(place: RoadLocation): boolean {
    return outlinesOf(place).some((outline) => {
      const around = boundsOf(outline, REGION_KM);
      return this.extents.some((bounds) => overlap(bounds, around));
    });
  }

  private routesFor({ modes = this.modes }: RoadLocation): Route[] {
    return this.routes.filter(({ link }) => modes.includes(link.mode));
  }

  private routesNear(points: Point[], place: RoadLocation): Route[] {
    const around = boundsOf(points);
    return this.routesFor(place).filter(({ bounds }) => bounds && overlap(bounds, around));
  }

  /** The nearest link that the place could be on, with its way back. */
  private nearest(place: RoadLocation): Route[] {
    const distances = outlinesOf(place).flatMap((outline) => {
      const routes = this.routesNear(outline, place);
      const samples = routes.length ? samplesOf(outline) : [];
      const kmTo = ({ course }: Route) => least(samples.map(({ point }) => approach(point, course).km));
      return routes.map((route) => ({ route, km: kmTo(route) })).filter(({ route, km }) => km <= route.strayKm);
    });
    const nearest = least(distances.map(({ km }) => km));
    return distances.filter(({ km }) => km <= nearest + this.withinKm / 2).map(({ route }) => route);
  }

  private hitsAt(place: RoadLocation): Hit[] {
    const { areas = [], lines = [], roads = [], description = '' } = place;
    const routes = this.routesFor(place);
    // A ramp goes by the name of its motorway, which stays open.
    const named = routes.filter((route) => uses(route, isRamp(place) ? roads.filter(isSideRoad) : roads));
    if (!hasShape(place)) {
      const described = routes.filter(({ link }) => description && link.via?.some((via) => mentions(description, via)));
      const doubt = `it has no coordinates, and is placed by the words ${quoted(description)}`;
      return [...named.map((route) => ({ route })), ...described.map((route) => ({ route, doubt }))];
    }
    const inAreas = new Set(areas.flatMap((area) => selectLinks(this.scenario, { area })));
    return [
      ...routes.filter((route) => inAreas.has(route.link)).map((route) => ({ route })),
      ...named.filter(({ bounds }) => !bounds).map((route) => ({ route })),
      ...lines.map(lineOf).flatMap((line) => {
        const running = this.onLine(line, place);
        const byName = inCorridor(named, line, this.withinKm).filter(
          ({ route }) => !running.some((hit) => hit.route === route),
        );
        return [
          ...running,
          ...byName.filter(({ doubt }) => !doubt || !running.some(({ route }) => named.includes(route))),
        ];
      }),
    ];
  }

  private onLine(line: Line, place: RoadLocation): Hit[] {
    const { withinKm } = this;
    const near = this.routesNear(line.points, place);
    if (isRamp(place)) return near.flatMap((route) => takesRamp(route, line, withinKm) ?? []);
    const running = near.flatMap((route) => runsAlong(route, line, withinKm) ?? []);
    if (!place.sparse && line.points.length !== 2) return running;
    const between = line.points.slice(1).flatMap((end, index): Hit[] => {
      const start = line.points[index];
      const through = near.flatMap((route) => passesThrough(route, [start, end], withinKm) ?? []);
      if (through.length || !place.sparse) return through;
      const routes = this.routesFor(place).filter((route) => route.bounds && !usesOthers(route, place));
      const doubt = 'it gives only the ends of the stretch, which is taken to follow the shortest way between them';
      return [
        ...routesBetween(routes, start, end, withinKm).map((route) => ({ route, agreement: 1, doubt })),
        ...routesBetween(routes, end, start, withinKm).map((route) => ({ route, agreement: -1, doubt })),
      ];
    });
    return [...running, ...between.filter(({ route }) => !running.some((hit) => hit.route === route))];
  }

  /** A `via` seldom lists every name, so another name spares a link only if a second link has the right one. */
  private isAnotherRoad({ route }: Hit, place: RoadLocation, hits: Hit[]): boolean {
    if (!usesOthers(route, place) || !hits.some((hit) => uses(hit.route, place.roads))) return false;
    const points = (place.lines ?? []).flatMap(samplesOf).map(({ point }) => point);
    if (!points.length) return true;
    return !!route.link.path && points.every((point) => approach(point, route.course).km > SAME_ROAD_KM);
  }
}

const isNamedOpen = (route: Route, { roads, openRoads }: RoadLocation) => uses(route, openRoads) && !uses(route, roads);
const hasExtent = (area: Area) => !('circle' in area) || area.circle.km > SPOT_KM;

/** A circle's centre is among its place's lines. */
function outlinesOf({ lines = [], areas = [] }: RoadLocation): Point[][] {
  const polygons = areas.flatMap((area) =>
    'circle' in area ? [] : area.type === 'Polygon' ? [area.coordinates] : area.coordinates,
  );
  return [...lines, ...polygons.map(([outer]) => outer as Point[])];
}

function isStopped({ route: { course }, agreement }: Hit, { along, heading, lines = [] }: RoadLocation): boolean {
  const stretches = lines.filter((line) => line.length > 1);
  if (along && stretches.length) {
    // Where the line runs against the stated direction, one of them is wrong, and both ways are closed.
    const isTorn = stretches.some((line) => heading && cosine(chordOf(line), heading) < OPPOSED);
    return agreement === undefined || agreement > OPPOSED || isTorn;
  }
  if (!heading || course.length < 2) return true;
  // A direction may be the whole road's or that of one bend, so a link stays open only if both are against it.
  const legs = lines.map(([point]) => approach(point, course).leg);
  return [chordOf(course), ...legs].some((leg) => cosine(leg, heading) > OPPOSED);
}

function doubtsAbout({ route, agreement, doubt }: Hit, place: RoadLocation): string[] {
  const { along, lines = [], roads = [], openRoads = [] } = place;
  const vias = route.link.via ?? [];
  const isBlind = along && agreement === undefined && lines.some((line) => line.length > 1);
  return [
    doubt,
    isBlind && 'it closes one direction, but which cannot be told from so rough a course, so both are closed',
    usesOthers(route, place) &&
      `the names differ: it is on ${roads.map(quoted).join(', ')}, and the link goes via ${someOf(vias.map(quoted))}`,
    !vias.length && openRoads.length > 0 && `a link without a via may be on ${quoted(openRoads[0])}, which is open`,
  ].filter((text) => typeof text === 'string');
}
