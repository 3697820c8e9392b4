import { courseOf, type Link, type Scenario } from '#domain';
import { approach, boundsOf, kmAlong, lengthOf, offset } from './geometry.js';
import type { Point } from './notice.js';
import { spellingsOf } from './road-names.js';

/** A link, prepared for comparing with closures. */
export interface Route {
  link: Link;
  course: Point[];
  km: number;
  /** How far its road may be from its course: a straight line says less than a path. */
  strayKm: number;
  /** Widened by that. Missing without coordinates. */
  bounds?: number[];
  names: Set<string>;
}

const [LEAST_STRAY_KM, MOST_STRAY_KM] = [1, 10];
const MOST_DETOUR = 2;

export function routesOf({ nodes, links }: Scenario, withinKm: number): Route[] {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  return links.map((link) => {
    const course = courseOf(link, byId);
    const km = kmAlong(course);
    const strayKm = Math.max(withinKm, LEAST_STRAY_KM, link.path ? 0 : Math.min(MOST_STRAY_KM, km / 4));
    const bounds = course.length > 1 ? boundsOf(course, strayKm) : undefined;
    return { link, course, km, strayKm, bounds, names: new Set(link.via?.flatMap(spellingsOf)) };
  });
}

/** The links of the shortest drive from one point on them to another, unless it is a long way round. */
export function routesBetween(routes: Route[], start: Point, end: Point, withinKm: number): Route[] {
  const positionOn = ({ course }: Route, point: Point) => {
    const { km, at } = approach(point, course);
    return km <= withinKm ? at : undefined;
  };
  let best = { km: MOST_DETOUR * lengthOf(offset(start, end)), way: [] as Route[] };
  const queue = routes.flatMap((route) => {
    const rest = route.km - (positionOn(route, start) ?? Infinity);
    return rest > withinKm ? [{ km: rest, node: route.link.to, way: [route] }] : [];
  });
  const reached = new Set<string>();
  for (let next; (next = queue.sort((a, b) => b.km - a.km).pop()) && next.km < best.km;) {
    const { km, node, way } = next;
    if (reached.has(node)) continue;
    reached.add(node);
    for (const route of routes) {
      if (route.link.from !== node || route.link.to === way.at(-1)?.link.from) continue;
      const total = km + (positionOn(route, end) ?? Infinity);
      if (total < best.km) best = { km: total, way: total - km > withinKm ? [...way, route] : way };
      queue.push({ km: km + route.km, node: route.link.to, way: [...way, route] });
    }
  }
  return best.way;
}
