import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import type { JobStatus } from '#domain';
import { get, post, remove } from '../../api/http.js';

const [BUSY_MS, IDLE_MS] = [1000, 10_000];

export const jobPath = (id: string, rest = '') => `api/experiments/${id}${rest}`;
export const isOpen = ({ state }: JobStatus) => state === 'queued' || state === 'running';

export function useJobs() {
  return useQuery({
    queryKey: ['jobs'],
    queryFn: () => get<JobStatus[]>('api/experiments'),
    refetchInterval: ({ state }) => (state.data?.some(isOpen) ? BUSY_MS : IDLE_MS),
  });
}

/** Starts, cancels or resumes a job, and brings the list up to date before it says so. */
export function useJobRequest(onDone?: (job: JobStatus) => void) {
  const client = useQueryClient();
  return useMutation({
    mutationFn: async ({ path, body }: { path: string; body?: () => object | Promise<object> }) =>
      post<JobStatus>(path, (await body?.()) ?? {}),
    onSuccess: async (job) => {
      await client.invalidateQueries({ queryKey: ['jobs'] });
      onDone?.(job);
    },
  });
}

export function useJobRemoval() {
  const client = useQueryClient();
  return useMutation({
    mutationFn: (id: string) => remove(jobPath(id)),
    onSuccess: () => client.invalidateQueries({ queryKey: ['jobs'] }),
  });
}
