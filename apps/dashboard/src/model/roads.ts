import { groupBy } from '#collections';
import type { RoadClass, RoadRestrictionView, RoadSegment, RoadState } from '#domain';
import { counted, figure, weight } from './words.js';

/** What each class is called, and its place in `ROAD_LOOKS`. */
export const ROAD_CLASSES: Record<RoadClass, [name: string, rank: number]> = {
  motorway: ['motorway', 0],
  trunk: ['trunk road', 0],
  primary: ['primary road', 0],
  secondary: ['secondary road', 1],
  tertiary: ['tertiary road', 1],
  minor: ['minor road', 2],
  residential: ['street', 2],
  service: ['service road', 2],
  track: ['track', 3],
  ferry: ['ferry', 4],
};

export const roadName = ({ properties }: RoadSegment) =>
  properties.name ?? `Unnamed ${ROAD_CLASSES[properties.class][0]}`;

export function stretchName(segments: RoadSegment[]): string {
  const names = [...new Set(segments.map(roadName))];
  return names.length > 2 ? counted(names.length, 'road') : names.join(' and ') || 'No road';
}

export function restrictionName({ closed, maxGrossKg, speedKmh }: RoadRestrictionView): string {
  const limits = [maxGrossKg && weight(maxGrossKg), speedKmh && `${figure(speedKmh)} km/h`].filter(Boolean);
  return closed ? 'Closed' : `Limited to ${limits.join(' and ')}`;
}

/** Finds the way round that a departure on a link takes, if it takes one. */
export function detourFinder(roads?: RoadState) {
  const byLink = groupBy(roads?.detours ?? [], ({ link }) => link);
  return (link: string, leaves: number) =>
    byLink.get(link)?.find(({ from, until }) => Date.parse(from) <= leaves && (!until || leaves < Date.parse(until)));
}
export type DetourFinder = ReturnType<typeof detourFinder>;
