import { courseOf, InputError, type Link, selectLinks, unknownName } from '#domain';
import { fold, quoted } from '../reading.js';
import { approach, boundsOf, chordOf, cosine, kmAlong, lengthOf, overlap, type Sample, samplesOf } from './geometry.js';
import type { FeedContext, Place, Point } from './notice.js';
import { mentions, wordsOf } from './road-names.js';

// Modes are any text. One that is not known to leave the road is taken to use it: closing too much is the safer mistake.
const OFF_ROAD =
  /\b(air\w*|plane|aeroplane|heli\w*|drone|uav|flight|rail\w*|train|sea\w*|ship\w*|boat|barge|ferry|water\w*|river|ocean|maritime|vessel|pipeline|hava\w*|deniz\w*|demiryolu)\b/;
const WITHIN_KM = 0.1;
const RAMP_WITHIN_KM = 0.015;
const SHARED_KM = 0.3;
const PARALLEL = 0.8;
const OPPOSED = -0.5;

interface Route {
  link: Link;
  course: Point[];
  bounds?: number[];
  names: Set<string>;
}

interface Hit {
  route: Route;
  /** How well its direction agrees with the closed line's. */
  agreement: number;
}

/** Finds the links that a closure stops. */
export class RoadMap {
  private readonly routes: Route[];
  private readonly roadModes: string[];
  private readonly withinKm: number;

  constructor(private readonly context: FeedContext) {
    const { scenario, mapping, note } = context;
    const nodes = new Map(scenario.nodes.map((node) => [node.id, node]));
    this.withinKm = mapping.withinKm ?? WITHIN_KM;
    this.routes = scenario.links.map((link) => {
      const course = courseOf(link, nodes);
      const bounds = course.length > 1 ? boundsOf(course, this.withinKm) : undefined;
      return { link, course, bounds, names: new Set(link.via?.map(wordsOf)) };
    });
    const modes = [...new Set(scenario.links.map(({ mode }) => mode))];
    for (const mode of [mapping, ...(mapping.hazards ?? [])].flatMap((part) => part.modes ?? []))
      if (!modes.includes(mode)) throw InputError.at('mapping: modes', unknownName('mode', mode, modes));
    this.roadModes = mapping.modes ?? modes.filter((mode) => !OFF_ROAD.test(wordsOf(mode)));
    for (const mode of mapping.modes ? [] : this.roadModes.filter((each) => !/road|truck|lorry/.test(fold(each))))
      note(`the mode ${quoted(mode)} is taken to use roads; if it does not, list those that do as modes in a mapping`);
  }

  /** The ids of the links, or why there are none. */
  linksAt(places: Place[]): string[] | string {
    const hits = places.map((place) => this.hitsAt(place));
    const stopped = new Set(
      hits.flatMap((found, index) => found.filter((hit) => isStopped(hit, places[index]))).map(({ route }) => route),
    );
    if (stopped.size) return this.routes.filter((route) => stopped.has(route)).map(({ link }) => link.id);
    if (hits.flat().length) return `it closes only the direction opposite to ${hits.flat()[0].route.link.id}`;
    if (places.every(({ areas, lines, roads }) => !areas?.length && !lines?.length && !roads?.length))
      return 'it has no coordinates, and names no road that a link uses';
    const named = this.routes.find((route) => places.some((place) => isNamed(route, place)));
    return `it is on no road link${named ? `; ${named.link.id} uses a road of that name, but not there` : ''}`;
  }

  private hitsAt(place: Place): Hit[] {
    const { areas = [], lines = [], roads = [], description = '', modes = this.roadModes } = place;
    const routes = this.routes.filter(({ link }) => modes.includes(link.mode));
    const named = place.ramp ? [] : routes.filter((route) => isNamed(route, place));
    const anyWay = (route: Route) => ({ route, agreement: 0 });
    if (!areas.length && !lines.length)
      return [
        ...named,
        ...routes.filter(({ link }) => description && link.via?.some((via) => mentions(description, via))),
      ].map(anyWay);

    const inAreas = new Set(areas.flatMap((area) => selectLinks(this.context.scenario, { area })));
    const onLines = lines.flatMap((line) => {
      const [samples, bounds] = [samplesOf(line), boundsOf(line)];
      const near = routes.filter((route) => route.bounds && overlap(route.bounds, bounds));
      const withinKm = place.ramp ? Math.min(this.withinKm, RAMP_WITHIN_KM) : this.withinKm;
      const running = near.flatMap((route) => runsAlong(route, line, samples, withinKm, place.ramp) ?? []);
      return [
        ...running,
        ...inCorridor(named, line, samples).filter((hit) => !running.some(({ route }) => route === hit.route)),
      ];
    });
    return [
      ...routes
        .filter((route) => inAreas.has(route.link) && (!roads.length || !route.names.size || named.includes(route)))
        .map(anyWay),
      ...named.filter(({ bounds }) => !bounds).map(anyWay),
      ...onLines,
    ];
  }
}

const isNamed = ({ names }: Route, { roads = [] }: Place) =>
  names.size > 0 && roads.some((road) => names.has(wordsOf(road)));

function isStopped({ route: { course }, agreement }: Hit, { along, heading, lines = [] }: Place): boolean {
  const stretches = lines.filter((line) => line.length > 1);
  if (!along || !stretches.length) return !heading || course.length < 2 || cosine(chordOf(course), heading) > OPPOSED;
  // Where the line runs against the stated direction, one of them is wrong, and both ways are closed.
  return agreement > OPPOSED || stretches.some((line) => heading && cosine(chordOf(line), heading) < OPPOSED);
}

/** A link that shares road with the line. One that only crosses it, or goes on from its end, stays open. */
function runsAlong(route: Route, line: Point[], samples: Sample[], withinKm: number, ramp = false): Hit | undefined {
  const { course, link } = route;
  const isNear = (point: Point, other: Point[]) => approach(point, other).km <= withinKm;
  const km = kmAlong(line);
  if (!km) return isNear(line[0], course) ? { route, agreement: 0 } : undefined;
  const shared = samples.flatMap((sample) => {
    const { km: away, leg, beside } = approach(sample.point, course);
    const agreement = cosine(leg, sample.leg);
    return away <= withinKm && beside && Math.abs(agreement) >= PARALLEL ? [{ km: sample.km, agreement }] : [];
  });
  const enough = ramp ? km * 0.6 : Math.min(SHARED_KM, km / 2, kmAlong(course) / 2);
  if (shared.length && shared.reduce((sum, sample) => sum + sample.km, 0) >= enough)
    return { route, agreement: shared.reduce((best, { agreement }) => Math.max(best, agreement), -1) };
  // A link without a path cuts the road's corners, so only the ends can tell.
  const spans = (inner: Point[], outer: Point[]) => isNear(inner[0], outer) && isNear(inner[inner.length - 1], outer);
  const agreement = cosine(chordOf(course), chordOf(line));
  const fits = spans(line, course)
    ? Math.abs(agreement) >= PARALLEL && samples.some(({ point }) => approach(point, course).beside)
    : spans(course, line);
  return !link.path && fits ? { route, agreement } : undefined;
}

/** The links that use a road of that name about there. A road strays further from a long leg than from a short one. */
function inCorridor(named: Route[], line: Point[], samples: Sample[]): Hit[] {
  const near = named.flatMap((route) => {
    const approaches = route.bounds ? samples.map(({ point }) => approach(point, route.course)) : [];
    const close = approaches.filter(({ km, leg }) => km <= Math.max(1, lengthOf(leg) / 2));
    return close.length
      ? [{ route, agreement: cosine(close[0].leg, chordOf(line)), beside: close.some(({ beside }) => beside) }]
      : [];
  });
  return near.some(({ beside }) => beside) ? near.filter(({ beside }) => beside) : near;
}
