import { useQuery } from '@tanstack/react-query';
import type { DriverKey } from '#domain';
import { get, operationPath, post } from '../../api/http.js';
import { usePageSettings } from '../../api/queries.js';
import { HOUR_MS } from '../../model/times.js';
import { useSnapshot } from '../../shell/context.js';
import { useMay } from '../../shell/session.js';

export type Vehicle = Pick<DriverKey, 'fleet' | 'vehicle'>;

const DAYS = { least: 7, most: 366, afterTrip: 3 };
const LIST_MS = 15_000;

export const listKey = (id: string) => ['driver-keys', id];

/** Where phones are sent: the public address if one is set, and else this page's own. */
export function useDriverPageUrl(): URL | undefined {
  const settings = usePageSettings().data;
  return settings && new URL('driver/', settings.publicUrl ?? location.href);
}

/** A key is shown only once, so each visit makes one. The sheets of one vehicle that are open together share it. */
export function useNewKey({ fleet, vehicle }: Vehicle, tripEnd?: string | null) {
  const { id, state } = useSnapshot();
  const ahead = tripEnd && state.clock === 'wall' ? (Date.parse(tripEnd) - Date.parse(state.now)) / (24 * HOUR_MS) : 0;
  const days = Math.min(DAYS.most, Math.max(DAYS.least, Math.ceil(ahead) + DAYS.afterTrip));
  return useQuery({
    queryKey: ['new-driver-key', id, fleet, vehicle, days],
    queryFn: () => post<DriverKey & { key: string }>(operationPath(id, 'driver-keys'), { fleet, vehicle, days }),
    enabled: useMay('dispatcher') && state.stage === 'running',
    staleTime: Infinity,
    // A key that is kept might be revoked from another desk, and then printed again.
    gcTime: 0,
  });
}

export function useKeys() {
  const { id } = useSnapshot();
  return useQuery({
    queryKey: listKey(id),
    queryFn: () => get<DriverKey[]>(operationPath(id, 'driver-keys')),
    enabled: useMay('dispatcher'),
    refetchInterval: LIST_MS,
  });
}
