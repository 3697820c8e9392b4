import { isDeepStrictEqual } from 'node:util';
import { changeCounts, decide, type Decision, diffDispatches, formatTime, type PlanVersion } from '#domain';
import { settle, type Settled, type SettlingRule } from './history/settle.js';
import { dispatchesOf, type Operation, planOf } from './operation.js';
import type { Step } from './step.js';

export interface Publication {
  plan: PlanVersion;
  decisions: Decision[];
  /** The history that was settled with this version, which its plan leaves out already. */
  settled?: Settled;
  /** Why none was, although it was due. */
  obstacle?: string;
}

/**
 * The version that a live step makes, with its decisions; none if it had no news and left the plan as it was.
 * With a `rule`, it settles the history that is due.
 */
export function publicationOf(
  before: Operation,
  step: Step & { followsUp?: string[] },
  log: { lastVersion: number; lastSequence: number },
  rule?: SettlingRule,
): Publication | undefined {
  const { operation, taken, seconds = 0, followsUp = [], search } = step;
  const request = search?.request;
  const earlier = dispatchesOf(before);
  const diff = diffDispatches(earlier, dispatchesOf(operation));
  const counts = changeCounts(diff);
  const deliveries = ({ progress }: Operation) => [...progress.delivered, ...progress.future.deliveries];
  const quiet =
    !taken.length &&
    request === undefined &&
    !counts.changed &&
    !diff.released.length &&
    isDeepStrictEqual(deliveries(before), deliveries(operation));
  if (quiet && log.lastVersion) return undefined;
  // A search that improves on a repair has no news of its own, and names the repair's.
  const causes = taken.length ? taken.map(({ id }) => id) : request === undefined ? followsUp : [request];
  const followsRepair = log.lastVersion > 0 && before.progress.stale && before.progress.proof.solver.path === 'repair';
  const version = log.lastVersion + 1;
  const settling = rule && settle(operation, version, rule);
  const settled = settling && 'part' in settling ? settling : undefined;
  const plan = {
    version,
    at: formatTime(operation.progress.clock),
    causes,
    ...counts,
    ...(followsRepair && { followsRepair }),
    ...(search && { searchedOn: true }),
    ...planOf(settled?.operation ?? operation),
    seconds,
  };
  return {
    plan,
    decisions: decide(
      { operation: operation.scenario.id, lastSequence: log.lastSequence, dispatches: earlier },
      plan,
      diff,
    ),
    ...(settled ? { settled } : settling),
  };
}
