import simplify from 'simplify-js';
import { longitudeNear } from '#domain';

/** Longitude and latitude. */
export type Point = number[];
export type Box = [west: number, south: number, east: number, north: number];

const RADIANS = Math.PI / 180;
const EARTH_METRES = 6_371_008.8;
const METRES_PER_DEGREE = EARTH_METRES * RADIANS;

/** How much shorter a degree of longitude is than one of latitude. */
const narrowingAt = (lat: number) => Math.max(0.01, Math.cos(lat * RADIANS));

export const rounded = (value: number, digits: number) => Math.round(value * 10 ** digits) / 10 ** digits;

export function metresBetween(lonA: number, latA: number, lonB: number, latB: number): number {
  const north = Math.sin(((latB - latA) * RADIANS) / 2);
  const east = Math.sin(((lonB - lonA) * RADIANS) / 2);
  const chord = north * north + east * east * Math.cos(latA * RADIANS) * Math.cos(latB * RADIANS);
  return 2 * EARTH_METRES * Math.asin(Math.min(1, Math.sqrt(chord)));
}

export function lengthOf(line: readonly Point[]): number {
  return line.slice(1).reduce((sum, [lon, lat], at) => sum + metresBetween(line[at][0], line[at][1], lon, lat), 0);
}

export interface Foot {
  point: Point;
  /** The index of the line's last point before the foot. */
  after: number;
  metres: number;
}

/** The point of a line that is nearest to another. */
export function footOn(line: readonly Point[], [lon, lat]: Point): Foot {
  const narrowing = narrowingAt(lat);
  let best = { point: line[0], after: 0, metres: Infinity };
  for (let after = 0; after + 1 < line.length; after++) {
    const [[x, y], [nextX, nextY]] = [line[after], line[after + 1]];
    const [east, north] = [(nextX - x) * narrowing, nextY - y];
    const along = ((lon - x) * narrowing * east + (lat - y) * north) / (east * east + north * north || 1);
    const share = Math.max(0, Math.min(1, along));
    const point = [x + share * (nextX - x), y + share * (nextY - y)];
    const metres = metresBetween(lon, lat, point[0], point[1]);
    if (metres < best.metres) best = { point, after, metres };
  }
  return best;
}

/** Whether the straight lines from a to b and from c to d meet. */
export function meet(a: Point, b: Point, c: Point, d: Point): boolean {
  const side = (p: Point, q: Point, r: Point) => (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
  const overlap = (axis: number) =>
    Math.max(a[axis], b[axis]) >= Math.min(c[axis], d[axis]) &&
    Math.max(c[axis], d[axis]) >= Math.min(a[axis], b[axis]);
  return overlap(0) && overlap(1) && side(a, b, c) * side(a, b, d) <= 0 && side(c, d, a) * side(c, d, b) <= 0;
}

export function boxOf(points: readonly Point[], marginMetres = 0): Box {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [lon, lat] of points) {
    [west, east] = [Math.min(west, lon), Math.max(east, lon)];
    [south, north] = [Math.min(south, lat), Math.max(north, lat)];
  }
  const up = marginMetres / METRES_PER_DEGREE;
  const across = up / narrowingAt(Math.min(90, Math.max(-south, north) + up));
  return [west - across, south - up, east + across, north + up];
}

export function simplified(line: readonly Point[], metres: number): Point[] {
  if (line.length < 3) return [...line];
  const points = line.map(([x, y]) => ({ x, y }));
  return simplify(points, metres / METRES_PER_DEGREE, true).map(({ x, y }) => [x, y]);
}

/** A line as GeoJSON has it: to about a metre, with longitudes from -180 to 180. */
export function published(line: readonly Point[]): [number, number][] {
  return line.map(([lon, lat]) => [
    rounded(Math.abs(lon) > 180 ? longitudeNear(lon, 0) : lon, 5) || 0,
    rounded(lat, 5) || 0,
  ]);
}
