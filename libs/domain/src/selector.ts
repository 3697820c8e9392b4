import { booleanIntersects } from '@turf/boolean-intersects';
import { pointToLineDistance } from '@turf/point-to-line-distance';
import type { LineString } from 'geojson';
import { unwrapped, unwrappedPolygon } from './antimeridian.js';
import type { Link, Node, Scenario } from './scenario.js';
import type { Area, Selector } from './selector-schema.js';

export * from './selector-schema.js';

/** By `path` and `via`. The links over road `segments` are known only to `#roads`. */
export function selectLinks(scenario: Scenario, { links, node, via, area, mode }: Selector): Link[] {
  const candidates = scenario.links.filter((link) => mode === undefined || link.mode === mode);
  if (area) {
    const nodes = new Map(scenario.nodes.map((entry) => [entry.id, entry]));
    return candidates.filter((link) => touches(area, courseOf(link, nodes)));
  }
  if (via !== undefined) {
    const wanted = viaKey(via);
    return candidates.filter((link) => link.via && viaKeysOf(link.via).includes(wanted));
  }
  if (node !== undefined) return candidates.filter((link) => link.from === node || link.to === node);
  const named = new Set(links);
  return candidates.filter((link) => named.has(link.id));
}

/** A name without its letter case, spacing and hyphens. Numbers stay apart, so "Route 1-1" is not "Route 11". */
export function viaKey(name: string): string {
  // By way of capitals, because the small letters of Turkish, German and Greek do not pair off one to one.
  const plain = name.normalize('NFKC').toUpperCase().toLowerCase().replaceAll('i\u0307', 'i');
  return plain.replace(/[\s\p{Cf}\p{Pd}_]+/gu, ' ').replace(/(?<!\d) | (?!\d)/g, '') || name;
}

// A table of closures asks about every link for each of its rows.
const viaKeys = new WeakMap<string[], string[]>();

function viaKeysOf(names: string[]): string[] {
  const keys = viaKeys.get(names) ?? names.map(viaKey);
  viaKeys.set(names, keys);
  return keys;
}

/** Equal for two selectors that say the same. */
export function selectorKey({ links, node, via, area, segments, mode }: Selector): string {
  const shape = area && ('circle' in area ? area.circle : area.coordinates);
  return JSON.stringify([links, node, via && viaKey(via), shape, mode, ...(segments?.toSorted((a, b) => a - b) ?? [])]);
}

/** The link's path, else the line between those of its ends that have coordinates. */
export function courseOf(link: Pick<Link, 'from' | 'to' | 'path'>, nodes: Map<string, Node>): number[][] {
  if (link.path) return link.path.map(([lon, lat]) => [lon, lat]);
  return [nodes.get(link.from), nodes.get(link.to)].flatMap((end) =>
    end?.lon === undefined || end.lat === undefined ? [] : [[end.lon, end.lat]],
  );
}

// A circle of radius 0 on a road must touch it in spite of rounding.
const TOUCH_KM = 0.001;

function touches(shape: Area, course: number[][]): boolean {
  if ('circle' in shape) return kmToCourse(shape.circle, course) <= shape.circle.km + TOUCH_KM;
  if (!course.length) return false;
  const polygons = (shape.type === 'Polygon' ? [shape.coordinates] : shape.coordinates) as number[][][][];
  return polygons.map(unwrappedPolygon).some((coordinates) => {
    const isFlat = [...coordinates[0], ...unwrapped(course)].every(([lon]) => Math.abs(lon) < 180);
    return (isFlat ? [0] : [0, -360, 360]).some((turn) =>
      booleanIntersects(lineOf(unwrapped(course, course[0][0] + turn)), { type: 'Polygon', coordinates }),
    );
  });
}

/** Infinite for a course without coordinates. */
export function kmToCourse({ lon, lat }: { lon: number; lat: number }, course: number[][]): number {
  if (!course.length) return Infinity;
  // "Straight" is the line that a map shows, or the great circle; closing too much is the safer mistake.
  const methods = ['planar', 'geodesic'] as const;
  const line = lineOf(unwrapped(course, lon).map(([east, north]) => [east - lon, north]));
  return Math.min(...methods.map((method) => pointToLineDistance([0, lat], line, { method })));
}

/** Undefined if no link has coordinates. */
export function nearestLink({ nodes, links }: Scenario, point: { lon: number; lat: number }): Link | undefined {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const distances = links.map((link) => kmToCourse(point, courseOf(link, byId)));
  const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
  return least < Infinity ? links[distances.indexOf(least)] : undefined;
}

function lineOf(course: number[][]): LineString {
  return { type: 'LineString', coordinates: course.length > 1 ? course : [course[0], course[0]] };
}
