import { unwrapped } from '#domain';
import type { Point } from './notice.js';

const KM_PER_DEGREE = 111.195;
const SAMPLE_KM = 0.02;
const MOST_SAMPLES = 500;

/** The kilometres east and north from one point to another, on a map that is flat around the latitude given. */
export function offset(from: Point, to: Point, latitude = from[1]): Point {
  const east = ((to[0] - from[0] + 540) % 360) - 180;
  return [east * KM_PER_DEGREE * Math.cos((latitude * Math.PI) / 180), (to[1] - from[1]) * KM_PER_DEGREE];
}

export const lengthOf = ([east, north]: Point) => Math.hypot(east, north);
export const chordOf = (line: Point[]) => offset(line[0], line[line.length - 1]);
export const kmAlong = (line: Point[]) =>
  line.slice(1).reduce((km, point, index) => km + lengthOf(offset(line[index], point)), 0);

/** 1 for the same direction, -1 for the opposite, and 0 at right angles or for no direction. */
export function cosine(a: Point, b: Point): number {
  return (a[0] * b[0] + a[1] * b[1]) / (lengthOf(a) * lengthOf(b)) || 0;
}

export interface Approach {
  km: number;
  /** The piece of the line that is nearest. */
  leg: Point;
  /** False if the point lies before the line's start or past its end. */
  beside: boolean;
  /** How many kilometres along the line the nearest point is. */
  at: number;
}

export function approach(point: Point, line: Point[]): Approach {
  let nearest: Approach = { km: lengthOf(offset(point, line[0])), leg: [0, 0], beside: false, at: 0 };
  for (let index = 1, before = 0; index < line.length; index++) {
    const [leg, reach] = [offset(line[index - 1], line[index], point[1]), offset(line[index - 1], point, point[1])];
    const share = (leg[0] * reach[0] + leg[1] * reach[1]) / lengthOf(leg) ** 2 || 0;
    const bounded = Math.min(1, Math.max(0, share));
    const km = lengthOf([reach[0] - bounded * leg[0], reach[1] - bounded * leg[1]]);
    const beside = (index > 1 || share > 0) && (index < line.length - 1 || share < 1);
    if (index === 1 || km < nearest.km) nearest = { km, leg, beside, at: before + bounded * lengthOf(leg) };
    before += lengthOf(leg);
  }
  return nearest;
}

export interface Sample {
  point: Point;
  leg: Point;
  /** How much of the line it stands for. */
  km: number;
}

export function samplesOf(line: Point[]): Sample[] {
  const step = Math.max(SAMPLE_KM, kmAlong(line) / MOST_SAMPLES);
  const flat = unwrapped(line);
  const samples = flat.slice(1).flatMap((end, index) => {
    const [start, leg] = [flat[index], offset(flat[index], end)];
    const count = Math.ceil(lengthOf(leg) / step);
    return Array.from({ length: count }, (_, piece) => {
      const point = start.map((degrees, axis) => degrees + ((piece + 0.5) / count) * (end[axis] - degrees));
      return { point, leg, km: lengthOf(leg) / count };
    });
  });
  return samples.length ? samples : [{ point: line[0], leg: [0, 0], km: 0 }];
}

/** West, south, east and north, widened by a margin. */
export function boundsOf(line: Point[], marginKm = 0): number[] {
  const edge = (pick: (a: number, b: number) => number, axis: number) =>
    line.reduce((edge, point) => pick(edge, point[axis]), line[0][axis]);
  const [west, south, east, north] = [edge(Math.min, 0), edge(Math.min, 1), edge(Math.max, 0), edge(Math.max, 1)];
  const up = marginKm / KM_PER_DEGREE;
  const across = east - west > 180 ? 360 : up / Math.cos((Math.max(-south, north) * Math.PI) / 180);
  return [west - across, south - up, east + across, north + up];
}

export const overlap = (a: number[], b: number[]) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
