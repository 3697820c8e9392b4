import { booleanIntersects } from '@turf/boolean-intersects';
import { pointToLineDistance } from '@turf/point-to-line-distance';
import type { LineString, MultiPolygon, Polygon } from 'geojson';
import { z } from 'zod';
import { amount, id, latitude, longitude, position, record } from './input/fields.js';
import type { Link, Node, Scenario } from './scenario.js';

const ring = z
  .array(position)
  .min(4)
  .refine((points) => String(points[0]) === String(points.at(-1)), 'a ring must end at its first point');
const rings = z.array(ring).min(1);
const bbox = z.array(z.number()).optional();

export const areaSchema = z.discriminatedUnion(
  'type',
  [
    record({ type: z.literal('Circle').optional(), circle: record({ lat: latitude, lon: longitude, km: amount }) }),
    record({ type: z.literal('Polygon'), coordinates: rings, bbox }),
    record({ type: z.literal('MultiPolygon'), coordinates: z.array(rings).min(1), bbox }),
  ],
  { error: 'must be "Polygon" or "MultiPolygon", or be left out for a circle' },
);

export const selectorSchema = record({
  links: z.array(id).min(1).optional(),
  node: id.optional(),
  via: id.optional(),
  area: areaSchema.optional(),
  mode: id.optional(),
});
export type Selector = z.infer<typeof selectorSchema>;
export type Area = z.infer<typeof areaSchema>;

export function selectLinks(scenario: Scenario, { links, node, via, area, mode }: Selector): Link[] {
  const candidates = scenario.links.filter((link) => mode === undefined || link.mode === mode);
  if (area) {
    const nodes = new Map(scenario.nodes.map((entry) => [entry.id, entry]));
    return candidates.filter((link) => touches(area, courseOf(link, nodes)));
  }
  if (via !== undefined) return candidates.filter((link) => link.via?.includes(via));
  if (node !== undefined) return candidates.filter((link) => link.from === node || link.to === node);
  const named = new Set(links);
  return candidates.filter((link) => named.has(link.id));
}

/** Equal for two selectors that say the same. */
export function selectorKey({ links, node, via, area, mode }: Selector): string {
  return JSON.stringify([links, node, via, area && ('circle' in area ? area.circle : area.coordinates), mode]);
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
  return course.length > 0 && booleanIntersects(lineOf(course), shape as Polygon | MultiPolygon);
}

/** Infinite for a course without coordinates. */
export function kmToCourse({ lon, lat }: { lon: number; lat: number }, course: number[][]): number {
  if (!course.length) return Infinity;
  // "Straight" is the line that a map shows, or the great circle; closing too much is the safer mistake.
  const methods = ['planar', 'geodesic'] as const;
  return Math.min(...methods.map((method) => pointToLineDistance([lon, lat], lineOf(course), { method })));
}

function lineOf(course: number[][]): LineString {
  return { type: 'LineString', coordinates: course.length > 1 ? course : [course[0], course[0]] };
}
