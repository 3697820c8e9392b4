import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import type { HistoryEntry, OperationState, OperationStatus, PlanVersion, RoadState } from '#domain';
import { type Snapshot, snapshotOf } from '../model/snapshot.js';
import { changeExtent, type Extent, extentOf, within } from './extent.js';
import { get, operationPath } from './http.js';

export interface Live {
  status: OperationStatus;
  /** Undefined until there is a first plan. */
  snapshot?: Snapshot;
  /** For how long the planner has had work here without getting on. */
  stalledMs: number;
  lastProgress: number;
}

const POLL_MS = { idle: 1000, busy: 300 };
const STATUS_PATIENCE_MS = 8000;

export const liveKey = (id: string) => ['live', id];
export const isBusy = ({ replanning, pendingEvents }: OperationStatus) => replanning || pendingEvents > 0;
export const getStatus = (id: string) => get<OperationStatus>(operationPath(id, 'status'), STATUS_PATIENCE_MS);

/**
 * Follows an operation by asking for its small status, and for the rest only when that has moved. Unlike a stream,
 * this notices a connection that died silently, and has nothing to catch up on after one.
 */
export function useLive(id: string) {
  return useQuery({
    queryKey: liveKey(id),
    queryFn: ({ client }) => refresh(id, client.getQueryData<Live>(liveKey(id))),
    refetchInterval: ({ state }) =>
      !state.error && state.data && isBusy(state.data.status) ? POLL_MS.busy : POLL_MS.idle,
    refetchIntervalInBackground: true,
  });
}

/** Changes how much of the operation the page holds, and is pending until that has been loaded. */
export function useExtend(id: string) {
  const client = useQueryClient();
  return useMutation({
    mutationFn: (changes: Partial<Extent>) => {
      changeExtent(id, changes);
      return client.invalidateQueries({ queryKey: liveKey(id) });
    },
  });
}

async function refresh(id: string, cached?: Live): Promise<Live> {
  const status = await getStatus(id);
  const known = status.generation === cached?.status.generation ? cached : undefined;
  const moved = status.revision !== known?.status.revision || status.version !== known.status.version;
  const isOutdated = moved || known.snapshot?.extent !== extentOf(id);
  const snapshot = isOutdated && status.version ? await getSnapshot(id, known?.snapshot) : known?.snapshot;
  const lastProgress = known && isBusy(known.status) && !moved ? known.lastProgress : Date.now();
  return { status, snapshot, lastProgress, stalledMs: Date.now() - lastProgress };
}

/** The state names its version, so the plan that is shown with it always belongs to it. */
async function getSnapshot(id: string, known?: Snapshot): Promise<Snapshot> {
  const extent = extentOf(id);
  const state = await get<OperationState>(operationPath(id, within(extent, 'state')));
  const isKnown = !state.roads || state.roads.revision === known?.state.roads?.revision;
  const roads = isKnown ? known?.roads : await get<RoadState>(operationPath(id, 'roads/state'));
  const more = { roads, roadNames: known?.roadNames, extent };
  if (known?.plan.version === state.version && known.extent === extent)
    return snapshotOf(state, known.plan, known.history, more);
  // A database that was put back from a backup has another history.
  const kept = known && known.plan.version <= state.version ? known.history : [];
  const [plan, latest] = await Promise.all([
    get<PlanVersion>(operationPath(id, within(extent, `plans/${state.version}`))),
    getHistory(id, kept, Math.max(0, state.version - extent.versions), state.version),
  ]);
  const all = () =>
    getHistory(id, [...kept.filter(({ version }) => version < latest[0].version), ...latest], 0, state.version);
  return snapshotOf(state, plan, plan.settled ? latest : await all(), more);
}

/** The versions after one and up to another. Only those that are not `known` are asked for. */
async function getHistory(id: string, known: HistoryEntry[], after: number, until: number): Promise<HistoryEntry[]> {
  const wanted = known.filter(({ version }) => version > after && version <= until);
  const kept = wanted.filter(({ version }, turn) => version - turn === wanted[0].version);
  const first = (kept.at(0)?.version ?? until + 1) - 1;
  const between = (from: number, to: number) =>
    from < to ? get<HistoryEntry[]>(operationPath(id, `plans?after=${from}&until=${to}`)) : Promise.resolve([]);
  const [earlier, later] = await Promise.all([between(after, first), between(first + kept.length, until)]);
  return [...earlier, ...kept, ...later];
}
