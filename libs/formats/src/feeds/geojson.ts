import { z } from 'zod';
import { areaSchema, parse } from '#domain';
import { type RoadLocation, pointAt } from './notice.js';

const degrees = z.union(
  [
    z.number(),
    z
      .string()
      .regex(/^-?\d+(\.\d+)?$/)
      .transform(Number),
  ],
  'must be a number',
);
const point = z.array(degrees).min(2);
const line = z.array(point).min(1);
const geometrySchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('Point'), coordinates: point }),
  z.object({ type: z.enum(['MultiPoint', 'LineString']), coordinates: line }),
  z.object({ type: z.literal('MultiLineString'), coordinates: z.array(line) }),
  z.object({ type: z.enum(['Polygon', 'MultiPolygon']), coordinates: z.unknown() }),
]);

/** `joined` is for a format whose MultiPoint holds the two ends of a stretch. */
export function placeOfGeometry(given: unknown, { joined = false } = {}): RoadLocation {
  if (given === undefined || given === null) return {};
  const { geometry } = parse(z.object({ geometry: geometrySchema }), { geometry: given });
  const placeOf = (lines: number[][][]) => ({
    lines: lines.map((points) => points.map(([lon, lat]) => pointAt(lon, lat))),
  });
  switch (geometry.type) {
    case 'Point':
      return placeOf([[geometry.coordinates]]);
    case 'MultiPoint':
      if (joined) return { ...placeOf([geometry.coordinates]), sparse: true };
      return placeOf(geometry.coordinates.map((each) => [each]));
    case 'LineString':
      return placeOf([geometry.coordinates]);
    case 'MultiLineString':
      return placeOf(geometry.coordinates);
    default:
      return { areas: [parse(areaSchema, geometry)] };
  }
}
