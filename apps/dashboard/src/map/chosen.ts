import type { NearestRoad, RoadState } from '#domain';
import { linksAffected } from '../model/detours.js';
import type { Snapshot } from '../model/snapshot.js';
import { detourFinder } from '../model/roads.js';
import type { Trip } from '../model/trips.js';
import { type Layout, lineOf, type Path, shifted } from './layout.js';
import { courseOfTrip } from './scene.js';

const MOST_DETOURS = 20;

/** The line of a chosen trip, link or road. With a road come the ways round it that the plan uses, or else one. */
export function chosenLines(
  snapshot: Snapshot,
  layout: Layout,
  { link, road, trip }: { link?: string; road?: NearestRoad; trip?: Trip },
  roads: RoadState | undefined,
  time: number,
) {
  const detourOf = detourFinder(roads);
  const drawn = (path: Path, id = '') =>
    lineOf(path, layout.meridian, { mode: snapshot.links.get(id)?.mode, width: 2.5 });
  const ofLink = link === undefined ? undefined : (detourOf(link, time)?.path ?? layout.courses.get(link));
  const path = (trip ? courseOfTrip(trip, layout, detourOf) : ofLink) ?? road?.geometry.coordinates ?? [];
  const isRestricted = roads?.restrictions.some(({ segments }) => segments.some(({ id }) => id === road?.id));
  const affected = road && isRestricted ? linksAffected(snapshot, road, time) : [];
  const detours = affected.filter(({ used }, index) => used || !index).flatMap(({ detour }) => detour ?? []);
  return {
    course: shifted(path, layout.meridian),
    features: [
      ...(path.length ? [drawn(path, trip?.legs[0].dispatch.link ?? link)] : []),
      ...detours.slice(0, MOST_DETOURS).map((detour) => drawn(detour.path, detour.link)),
    ],
  };
}
