import type { Feature, Geometry } from 'geojson';
import { groupBy, sumOf } from '#collections';
import type { Link, Scenario } from '#domain';

export type Point = [lon: number, lat: number];
/** A point of a path may have a height too. */
export type Path = (number[] | [number, number, number?])[];
export type Bounds = [west: number, south: number, east: number, north: number];

export interface Layout {
  /** Whether no place has coordinates, so that the map is a diagram. */
  schematic: boolean;
  /** How many places had to be put somewhere for want of coordinates. */
  guessed: number;
  places: Map<string, Point>;
  courses: Map<string, Point[]>;
  bounds: Bounds;
  /** All longitudes are drawn on this one's side of the date line. */
  meridian: number;
}

/** The same longitude on the side of the date line that is nearest to another. */
export const near = (lon: number, other: number) => lon - 360 * Math.round((lon - other) / 360);

/** To about a metre. */
export const rounded = (degrees: number) => Math.round(degrees * 1e5) / 1e5;

export const featureOf = (geometry: Geometry, properties: object = {}): Feature => ({
  type: 'Feature',
  geometry,
  properties,
});

export const shifted = (path: Path, meridian: number) => path.map(([lon, lat]): Point => [near(lon, meridian), lat]);

export const lineOf = (path: Path, meridian: number, properties: object) =>
  featureOf({ type: 'LineString', coordinates: shifted(path, meridian) }, properties);

export const overlaps = ([west, south, east, north]: Bounds, other: Bounds) =>
  south <= other[3] &&
  north >= other[1] &&
  [-360, 0, 360].some((turn) => west + turn <= other[2] && east + turn >= other[0]);

export function layOut(scenario: Scenario): Layout {
  const places = new Map<string, Point>();
  const meridian = scenario.nodes.find(({ lon }) => lon !== undefined)?.lon ?? 0;
  for (const { id, lat, lon } of scenario.nodes)
    if (lat !== undefined && lon !== undefined) places.set(id, [near(lon, meridian), lat]);
  const [schematic, guessed] = [!places.size, scenario.nodes.length - places.size];
  if (schematic) placeInColumns(scenario, places);
  else placeByNeighbours(scenario, places);

  const courses = new Map<string, Point[]>();
  const pairs = groupBy(scenario.links, ({ from, to }) => JSON.stringify([from, to].sort()));
  for (const parallel of pairs.values()) {
    // A link and its way back are one line on the ground.
    const ranks = new Map<string, number>();
    for (const alike of groupBy(parallel, ({ from, mode }) => JSON.stringify([from, mode])).values())
      alike.forEach((link, turn) => {
        if (link.path && !schematic) return void courses.set(link.id, shifted(link.path, meridian));
        const line = JSON.stringify([link.mode, turn]);
        const rank = ranks.get(line) ?? ranks.size;
        ranks.set(line, rank);
        // Within a column of the diagram, a straight link would run through the places between its ends.
        const upright = schematic && places.get(link.from)?.[0] === places.get(link.to)?.[0];
        courses.set(link.id, bow(link, places, rank + Number(upright)));
      });
  }
  return { schematic, guessed, places, courses, meridian, bounds: boundsOf([...places.values()]) };
}

export function boundsOf(points: number[][]): Bounds {
  if (!points.length) return [-1, -1, 1, 1];
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [lon, lat] of points) {
    west = Math.min(west, lon);
    east = Math.max(east, lon);
    south = Math.min(south, lat);
    north = Math.max(north, lat);
  }
  return [west, south, east, north];
}

/** Sources on the left, ends on the right, and each other place a column further than the first that feeds it. */
function placeInColumns({ nodes, links }: Scenario, places: Map<string, Point>): void {
  const fed = new Set(links.map(({ to }) => to));
  const onward = groupBy(links, ({ from }) => from);
  const depths = new Map(nodes.filter(({ id }) => !fed.has(id)).map(({ id }) => [id, 0]));
  const spread = () => {
    for (const [id, depth] of depths)
      for (const { to } of onward.get(id) ?? []) if (!depths.has(to)) depths.set(to, depth + 1);
  };
  spread();
  for (const { id } of nodes) {
    if (depths.has(id)) continue;
    depths.set(id, 0);
    spread();
  }
  const last = 1 + Math.max(0, ...[...onward.keys()].map((id) => depths.get(id) ?? 0));
  for (const id of fed) if (!onward.has(id)) depths.set(id, last);
  const columns = groupBy(nodes, ({ id }) => depths.get(id) ?? 0);
  for (const [depth, column] of columns)
    column.forEach(({ id }, row) => {
      // Every other column sits a little higher, so that a link which skips one does not run through a place.
      const y = 0.5 - (row + 0.5) / column.length + (depth % 2) * 0.12;
      places.set(id, [(1.6 * depth) / last, y]);
    });
}

const GOLDEN_ANGLE = 2.4;

function placeByNeighbours({ nodes, links }: Scenario, places: Map<string, Point>): void {
  const [west, south, east, north] = boundsOf([...places.values()]);
  const reach = Math.max(east - west, north - south, 0.5) / 10;
  nodes
    .filter(({ id }) => !places.has(id))
    .forEach(({ id }, index) => {
      const neighbours = links
        .flatMap(({ from, to }) => (from === id ? [to] : to === id ? [from] : []))
        .map((other) => places.get(other))
        .filter((point) => point !== undefined);
      const around: Point[] = neighbours.length ? neighbours : [[east, south]];
      const mean = (axis: number) => sumOf(around, (point) => point[axis]) / around.length;
      const angle = 1 + index * GOLDEN_ANGLE;
      places.set(id, [
        mean(0) + reach * Math.cos(angle),
        Math.max(-85, Math.min(85, mean(1) + reach * Math.sin(angle))),
      ]);
    });
}

const BOW_POINTS = 12;

/** The first link between two places is straight. Others bow out to either side, so that each can be clicked. */
function bow({ from, to }: Link, places: Map<string, Point>, rank: number): Point[] {
  const ends = [from, to].sort().map((id): Point => places.get(id) ?? [0, 0]);
  const [[x0, y0], [x1, y1]] = ends;
  const bulge = 0.36 * Math.ceil(rank / 2) * (rank % 2 ? 1 : -1);
  const points = !bulge
    ? ends
    : Array.from({ length: BOW_POINTS + 1 }, (_, step): Point => {
        const along = step / BOW_POINTS;
        const aside = bulge * along * (1 - along);
        return [x0 + (x1 - x0) * along - (y1 - y0) * aside, y0 + (y1 - y0) * along + (x1 - x0) * aside];
      });
  return from < to ? points : points.reverse();
}

/** Equal for a course and its way back. */
export const lineKey = (course: Point[] = []) => course.map(String).sort().join();

/** The point that lies a share of the way along a course. */
export function pointAlong(course: Point[], share: number): Point {
  const lengths = course.slice(1).map(([x, y], index) => Math.hypot(x - course[index][0], y - course[index][1]));
  let left = share * sumOf(lengths, (length) => length);
  for (const [index, length] of lengths.entries()) {
    if (length && left <= length) {
      const [[x0, y0], [x1, y1]] = [course[index], course[index + 1]];
      return [x0 + ((x1 - x0) * left) / length, y0 + ((y1 - y0) * left) / length];
    }
    left -= length;
  }
  return course[course.length - 1];
}
