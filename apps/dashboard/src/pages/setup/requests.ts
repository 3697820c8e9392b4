import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import type { DelayPreviews, InputIssue, Setup, SetupFinding, SetupSummary } from '#domain';
import { post, Problem } from '../../api/http.js';
import type { Roads } from './use-roads.js';

const TYPING_PAUSE_MS = 250;

/** A request that can be called off, and that may take as long as it needs or answer with a file. */
export async function send(path: string, body: object, init: RequestInit = {}): Promise<Response> {
  const content =
    body instanceof FormData
      ? { body }
      : { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  const response = await fetch(path, { method: 'POST', ...content, ...init }).catch(() => {
    throw new Problem(0, 'Lifeline does not answer. Your setup is kept; try again when it is back.');
  });
  if (response.ok) return response;
  const { detail, errors } = (await response.json().catch(() => ({}))) as { detail?: string; errors?: InputIssue[] };
  throw new Problem(response.status, detail ?? response.statusText, errors);
}

/** The value, once it has stopped changing. */
function usePaused<Value>(value: Value): Value {
  const [paused, setPaused] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setPaused(value), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return paused;
}

export function questionOf(setup: Setup, { joined }: Roads) {
  return { setup, joined: joined && { links: joined.scenario.links, roads: joined.scenario.roads } };
}

export function useSummary(typed: Setup) {
  const setup = usePaused(typed);
  return useQuery({
    queryKey: ['setup-summary', setup],
    queryFn: () => post<SetupSummary>('api/setup/summary', { setup }),
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}

export function useFindings(typed: Setup, roads: Roads) {
  const setup = usePaused(typed);
  return useQuery({
    queryKey: ['setup-check', { ...setup, name: '' }, roads.stamp],
    queryFn: () => post<SetupFinding[]>('api/setup/check', questionOf(setup, roads)),
    enabled: roads.settled,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}

export function usePreviews(typed: Setup, roads: Roads, enabled: boolean) {
  // Neither the choice nor the name alters the trial plans.
  const setup: Setup = { ...usePaused(typed), delay: 'balanced', name: '' };
  return useQuery({
    queryKey: ['setup-preview', setup, roads.stamp],
    queryFn: async ({ signal }) =>
      (await (await send('api/setup/preview', questionOf(setup, roads), { signal })).json()) as DelayPreviews,
    enabled: enabled && roads.settled,
    staleTime: Infinity,
    gcTime: 300_000,
  });
}
