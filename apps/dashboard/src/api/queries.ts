import { keepPreviousData, useQuery } from '@tanstack/react-query';
import type { DoubtList, Explanation, OperationStatus, PlanDiff, PlanVersion } from '#domain';
import type { Revision } from '../model/versions.js';
import { extentOf, within } from './extent.js';
import { get, operationPath } from './http.js';

const RETRY_MS = 2000;
const EXPLANATION_PATIENCE_MS = 300_000;

export const untilAnswered = {
  staleTime: Infinity,
  refetchInterval: ({ state }: { state: { error: Error | null } }) => (state.error ? RETRY_MS : false),
} as const;

export function useOperations() {
  return useQuery({
    queryKey: ['operations'],
    queryFn: () => get<OperationStatus[]>('api/operations'),
    refetchInterval: ({ state }) => (state.error ? RETRY_MS : 10_000),
  });
}

export function usePageSettings() {
  return useQuery({
    ...untilAnswered,
    queryKey: ['page-settings'],
    queryFn: () => get<{ tiles?: string; tilesCredit?: string; publicUrl?: string }>('page-settings'),
  });
}

/** What a revision changed, all its versions taken together. */
export function useDiff(id: string, { version, last }: Pick<Revision, 'version' | 'last'>) {
  return useQuery({
    ...untilAnswered,
    queryKey: ['diff', id, version, last],
    queryFn: () => get<PlanDiff>(operationPath(id, `plans/${last}/diff?since=${version - 1}`)),
  });
}

export function usePlan(id: string, version: number, enabled: boolean, whole: boolean) {
  return useQuery({
    ...untilAnswered,
    enabled,
    queryKey: ['plan', id, version, whole],
    queryFn: () => get<PlanVersion>(operationPath(id, within({ whole }, `plans/${version}`))),
  });
}

const DOUBTS_MS = 5000;

export const doubtsKey = (id: string) => ['doubts', id];

/** A feed can raise a doubt without any event, so this is asked for by the clock as well as for each version. */
export function useDoubts(id: string, version: number, limit: number) {
  return useQuery({
    queryKey: [...doubtsKey(id), version, limit],
    queryFn: () => get<DoubtList>(operationPath(id, `doubts?limit=${limit}`)),
    refetchInterval: DOUBTS_MS,
    placeholderData: keepPreviousData,
    gcTime: DOUBTS_MS,
  });
}

export function useShortages(id: string, version: number) {
  return useQuery({
    ...untilAnswered,
    queryKey: ['shortages', id, version, extentOf(id).whole],
    queryFn: () =>
      get<Pick<Explanation, 'shortages'> & { version: number }>(operationPath(id, within(extentOf(id), 'shortages'))),
    placeholderData: keepPreviousData,
  });
}

/** It makes trial plans, so it is only asked for while the planner is at rest. */
export function useExplanation(id: string, version: number, enabled: boolean) {
  return useQuery({
    ...untilAnswered,
    enabled,
    queryKey: ['explanation', id, version, extentOf(id).whole],
    queryFn: () =>
      get<Explanation & { version: number }>(
        operationPath(id, within(extentOf(id), 'explanation')),
        EXPLANATION_PATIENCE_MS,
      ),
  });
}
