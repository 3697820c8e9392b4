import { repaired } from './advance.js';
import { followTrips } from './follow-trips.js';
import { needsUpgrade, type Operation, withProgress } from './operation.js';

/**
 * Corrects progress that was stored while counts, losses and reports were only ordered by period, and repairs the plan
 * that rested on it. A step does this, and not the loading, so that what is taken back is announced like any change.
 */
export function upgraded(operation: Operation): Operation {
  const { conditions, progress } = operation;
  if (progress.exactTimes) return operation;
  if (!needsUpgrade(operation)) return withProgress(operation, { exactTimes: true });
  return repaired({ ...operation, progress: { ...followTrips(conditions, conditions, progress), exactTimes: true } });
}
