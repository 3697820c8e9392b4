import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { NearestRoad, OperationState, RoadMap, RoadState } from '#domain';
import type { Snapshot } from '../model/snapshot.js';
import { get, operationPath } from './http.js';
import { untilAnswered } from './queries.js';

const DAY_MS = 86_400_000;

/** The operation's roads: all that one answer holds, or those within a box. They never change. */
export function useRoadMap({ id, roads }: OperationState, box?: string, enabled = true) {
  return useQuery({
    ...untilAnswered,
    enabled: enabled && roads !== undefined,
    queryKey: ['roads', id, box],
    queryFn: () => get<RoadMap>(operationPath(id, box ? `roads?bbox=${box}` : 'roads')),
    placeholderData: keepPreviousData,
  }).data;
}

/** The restrictions and detours from a time on. The past is asked for by the day, so that a slider asks seldom. */
export function useRoadState({ id, state, roads }: Snapshot, since: number) {
  const at = roads && since < Date.parse(state.now) && new Date(since - (since % DAY_MS)).toISOString();
  const { data } = useQuery({
    ...untilAnswered,
    enabled: !!at,
    queryKey: ['road-state', id, state.roads?.revision, at],
    queryFn: () => get<RoadState>(operationPath(id, `roads/state?at=${at}`)),
    placeholderData: keepPreviousData,
  });
  return (at && data) || roads;
}

/** `point` is a latitude and a longitude, with a comma between them. */
export function useNearestRoad({ id, roads }: OperationState, point?: string) {
  const [lat = '', lon = ''] = point?.split(',') ?? [];
  return useQuery({
    enabled: roads !== undefined && point !== undefined,
    staleTime: Infinity,
    queryKey: ['nearest-road', id, point],
    queryFn: () => get<NearestRoad>(operationPath(id, `roads/nearest?${new URLSearchParams({ lat, lon }).toString()}`)),
  });
}
