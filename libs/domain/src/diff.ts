import { isDeepStrictEqual } from 'node:util';
import { MEASURES, type Measures } from './objective.js';
import type { Dispatch, Plan, VersionSummary } from './plan.js';

export interface PlanDiff {
  added: Dispatch[];
  changed: { before: Dispatch; after: Dispatch }[];
  cancelled: Dispatch[];
  /** Dispatches that have left since the earlier plan; leaving as planned is no change. */
  released: Dispatch[];
  /** Where there are tours: how many trips were added, altered or cancelled. A shuttle's dispatch is one. */
  changedTrips?: number;
}

export function hasDeparted({ status = 'planned' }: Dispatch): boolean {
  return status !== 'planned';
}

export function diffDispatches(earlier: readonly Dispatch[], later: readonly Dispatch[]): PlanDiff {
  const remaining = new Map(earlier.map((dispatch) => [dispatch.id, dispatch]));
  const diff: PlanDiff = { added: [], changed: [], cancelled: [], released: [] };
  for (const after of later) {
    const before = remaining.get(after.id);
    remaining.delete(after.id);
    const leaves = hasDeparted(after) && !(before && hasDeparted(before));
    if (leaves) diff.released.push(after);
    if (!before) diff.added.push(after);
    else if (!sameOnTheWire(leaves ? { ...before, status: 'released' } : before, after))
      diff.changed.push({ before, after });
  }
  diff.cancelled = [...remaining.values()];
  const hasTrips = [earlier, later].some((all) => all.some(({ manifests }) => manifests?.at(0)?.trip !== undefined));
  return hasTrips ? { ...diff, changedTrips: countTrips(diff) } : diff;
}

function countTrips({ added, changed, cancelled }: PlanDiff): number {
  const touched = [...added, ...changed.flatMap(({ before, after }) => [before, after]), ...cancelled];
  const tripsOn = ({ id, fleet, manifests = [] }: Dispatch) => {
    const trips = manifests.flatMap(({ trip }) => (trip === undefined ? [] : JSON.stringify([fleet, trip])));
    return trips.length ? trips : [JSON.stringify(id)];
  };
  return new Set(touched.flatMap(tripsOn)).size;
}

/** What a version's summary says of its changes. */
export function changeCounts(diff: PlanDiff): Pick<VersionSummary, 'changed' | 'changedTrips'> {
  const { changedTrips } = diff;
  return { changed: countChanges(diff), ...(changedTrips !== undefined && { changedTrips }) };
}

export function countChanges({ added, changed, cancelled }: PlanDiff): number {
  return added.length + changed.length + cancelled.length;
}

type Figures = Pick<Plan, 'measures' | 'score'>;

/** One plan's measures and score less another's. */
export function changeOf(after: Figures, before?: Figures): Measures & { score: number } {
  const less = (a: number, b = 0) => Number((a - b).toFixed(6));
  const measures = MEASURES.map((name) => [name, less(after.measures[name], before?.measures[name])]);
  return { ...(Object.fromEntries(measures) as Measures), score: less(after.score, before?.score) };
}

/** Compares as JSON would, where a missing field and an undefined one are alike. */
function sameOnTheWire(a: Dispatch, b: Dispatch): boolean {
  if (a === b) return true;
  const [first, second] = [JSON.stringify(a), JSON.stringify(b)];
  return first === second || isDeepStrictEqual(JSON.parse(first), JSON.parse(second));
}
