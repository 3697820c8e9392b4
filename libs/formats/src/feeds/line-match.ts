import { approach, chordOf, cosine, kmAlong, lengthOf, type Sample, samplesOf } from './geometry.js';
import type { Point } from './notice.js';
import type { Route } from './route.js';

const SHARED_KM = 0.3;
const PARALLEL = 0.8;
const RAMP = { withinKm: 0.015, onTopKm: 0.002, leastKm: 0.1 };
const CORRIDOR_KM = 1;

/** A closed stretch of road, or with one point a spot. */
export interface Line {
  points: Point[];
  samples: Sample[];
  km: number;
}

export interface Hit {
  route: Route;
  /** From 1 for the line's direction to -1 for the opposite. Undefined where the geometry cannot tell. */
  agreement?: number;
  /** Why it may not be meant at all. */
  doubt?: string;
}

export const lineOf = (points: Point[]): Line => ({ points, samples: samplesOf(points), km: kmAlong(points) });

const endsOf = (points: Point[]) => [points[0], points[points.length - 1]];
const liesOn = (points: Point[], other: Point[], km: number) =>
  points.every((point) => approach(point, other).km <= km);

/** How far a line gets along another between its ends; negative if it goes against it. */
function progressOf(points: Point[], other: Point[]): number {
  const [first, last] = endsOf(points).map((point) => approach(point, other).at);
  return last - first;
}

/** A road winds about the line that stands for it, so a short stretch off that line may run either way. */
function directionOn({ course, km, link }: Route, { points, samples }: Line, withinKm: number): number | undefined {
  if (liesOn(endsOf(course), points, withinKm)) return Math.sign(progressOf(course, points)) || undefined;
  const progress = progressOf(points, course);
  const off = samples.reduce((most, { point }) => Math.max(most, approach(point, course).km), 0);
  const isPlain = Math.abs(progress) >= km / 2 || (Math.abs(progress) > 2 * off && (link.path ?? off <= withinKm));
  return isPlain ? Math.sign(progress) : undefined;
}

/** A link that shares road with the line. One that only crosses it, or goes on from its end, stays open. */
export function runsAlong(route: Route, line: Line, withinKm: number): Hit | undefined {
  const { course, link } = route;
  const { points, samples, km } = line;
  if (!km) return liesOn([points[0]], course, withinKm) ? { route } : undefined;
  const shared = samples.flatMap((sample) => {
    const { km: away, leg, beside } = approach(sample.point, course);
    const agreement = cosine(leg, sample.leg);
    return away <= withinKm && beside && Math.abs(agreement) >= PARALLEL ? [{ km: sample.km, agreement }] : [];
  });
  const enough = Math.min(SHARED_KM, km / 2, route.km / 2);
  if (shared.length && shared.reduce((sum, sample) => sum + sample.km, 0) >= enough) {
    const best = shared.reduce((most, { agreement }) => Math.max(most, agreement), -1);
    return { route, agreement: link.path ? best : directionOn(route, line, withinKm) };
  }
  // A link without a path cuts the road's corners, so only the ends can tell.
  const fits = liesOn(endsOf(points), course, withinKm)
    ? Math.abs(cosine(chordOf(course), chordOf(points))) >= PARALLEL &&
      samples.some(({ point }) => approach(point, course).beside)
    : liesOn(endsOf(course), points, withinKm);
  return !link.path && fits ? { route, agreement: directionOn(route, line, withinKm) } : undefined;
}

/** A link whose path goes through two points, however it bends between them. */
export function passesThrough(route: Route, ends: Point[], withinKm: number): Hit | undefined {
  if (!route.link.path || !liesOn(ends, route.course, withinKm)) return undefined;
  const progress = progressOf(ends, route.course);
  const isAlong = Math.abs(progress) > PARALLEL * lengthOf(chordOf(ends));
  return isAlong ? { route, agreement: Math.sign(progress) } : undefined;
}

/** A ramp begins or ends on the main line, so a link takes it only if it keeps to all of it. */
export function takesRamp(route: Route, line: Line, withinKm: number): Hit | undefined {
  const { course, link } = route;
  const { points, samples, km } = line;
  const hit = { route, agreement: Math.sign(progressOf(points, course)) || undefined };
  if (!km || !hit.agreement) return undefined;
  const nearKm = Math.min(withinKm, RAMP.withinKm);
  if (liesOn(endsOf(course), points, nearKm)) return { route, agreement: Math.sign(progressOf(course, points)) };
  const all = [...points, ...samples.map(({ point }) => point)];
  if (!link.path || km < RAMP.leastKm || !liesOn(all, course, nearKm)) return undefined;
  if (samples.some(({ leg }) => cosine(leg, samples[0].leg) < PARALLEL)) return hit;
  const doubt = 'it is a slip or side road, drawn exactly on the path';
  return liesOn(all, course, RAMP.onTopKm) ? { ...hit, doubt } : undefined;
}

/** The links that use a road of that name about there. A road strays further from a long leg than from a short one. */
export function inCorridor(named: Route[], line: Line, withinKm: number): Hit[] {
  const approaches = named
    .filter(({ bounds }) => bounds)
    .map((route) => ({ route, all: line.samples.map(({ point }) => approach(point, route.course)) }));
  const hitOn = (route: Route, doubt?: string) => ({ route, agreement: directionOn(route, line, withinKm), doubt });
  const beside = approaches.flatMap(({ route, all }) => {
    const close = all.filter(({ km, leg, beside }) => beside && km <= Math.max(CORRIDOR_KM, lengthOf(leg) / 2));
    const km = close.reduce((least, each) => Math.min(least, each.km), Infinity);
    if (!close.length) return [];
    return hitOn(route, km > route.strayKm ? `it names the road, but is ${km.toFixed(1)} km from the link` : undefined);
  });
  if (beside.length) return beside;
  // Without a path, the road may curl round the place where the link ends.
  return approaches
    .filter(({ route, all }) => !route.link.path && all.every(({ km }) => km <= CORRIDOR_KM))
    .map(({ route }) => hitOn(route, 'it names the road, but lies just past the end of the link'));
}
