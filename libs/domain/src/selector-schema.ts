import { z } from 'zod';
import { amount, count, id, latitude, longitude, position, record } from './input/fields.js';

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
  segments: z.array(count).min(1).optional(),
  mode: id.optional(),
});
export type Selector = z.infer<typeof selectorSchema>;
export type Area = z.infer<typeof areaSchema>;
