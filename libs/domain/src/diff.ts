import { isDeepStrictEqual } from 'node:util';
import type { Dispatch } from './plan.js';

export interface PlanDiff {
  added: Dispatch[];
  changed: { before: Dispatch; after: Dispatch }[];
  cancelled: Dispatch[];
  /** Dispatches that have left since the earlier plan; leaving as planned is no change. */
  released: Dispatch[];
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
  return diff;
}

export function countChanges({ added, changed, cancelled }: PlanDiff): number {
  return added.length + changed.length + cancelled.length;
}

/** Compares as JSON would, where a missing field and an undefined one are alike. */
function sameOnTheWire(a: Dispatch, b: Dispatch): boolean {
  const [first, second] = [JSON.stringify(a), JSON.stringify(b)];
  return first === second || isDeepStrictEqual(JSON.parse(first), JSON.parse(second));
}
