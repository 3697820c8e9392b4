import { useQuery } from '@tanstack/react-query';
import type { HistoryEntry, OperationState, OperationStatus, PlanVersion, RoadState } from '#domain';
import { type Picture, pictureOf } from '../model/picture.js';
import { get, operationPath } from './http.js';

export interface Live {
  status: OperationStatus;
  /** Undefined until there is a first plan. */
  picture?: Picture;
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

async function refresh(id: string, cached?: Live): Promise<Live> {
  const status = await getStatus(id);
  const known = status.generation === cached?.status.generation ? cached : undefined;
  const moved = status.revision !== known?.status.revision || status.version !== known.status.version;
  const picture = moved && status.version ? await getPicture(id, known?.picture) : known?.picture;
  const lastProgress = known && isBusy(known.status) && !moved ? known.lastProgress : Date.now();
  return { status, picture, lastProgress, stalledMs: Date.now() - lastProgress };
}

/** The state names its version, so the plan that is shown with it always belongs to it. */
async function getPicture(id: string, known?: Picture): Promise<Picture> {
  const state = await get<OperationState>(operationPath(id, 'state'));
  const isKnown = !state.roads || state.roads.revision === known?.state.roads?.revision;
  const roads = isKnown ? known?.roads : await get<RoadState>(operationPath(id, 'roads/state'));
  const more = { roads, roadNames: known?.roadNames };
  if (known?.plan.version === state.version) return pictureOf(state, known.plan, known.history, more);
  // A database that was put back from a backup has another history.
  const kept = known && known.plan.version < state.version ? known.history : [];
  const [plan, later] = await Promise.all([
    get<PlanVersion>(operationPath(id, `plans/${state.version}`)),
    get<HistoryEntry[]>(operationPath(id, `plans?after=${kept.length}`)),
  ]);
  return pictureOf(state, plan, [...kept, ...later].slice(0, state.version), more);
}
