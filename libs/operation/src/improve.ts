import type { PlanOptions } from '#planning';
import { adopt, needsPlan, nextStart, type Operation, problemOf, withProgress } from './operation.js';
import type { PlannerSetup, Step } from './step.js';
import { planAhead } from './threats/plan-ahead.js';

/** Whether a search with no news could find a better plan. */
export function canImprove(operation: Operation): boolean {
  const { proof, requestedSearch } = operation.progress;
  if (needsPlan(operation) || nextStart(operation) === Infinity) return false;
  return requestedSearch !== undefined || proof.solver.stopped !== 'proven';
}

/**
 * A step with no news that searches for as long as it may. As in any re-plan, the plan only changes where the gain
 * pays for the changes. It answers a dispatcher's request for a search, if there is one.
 */
export async function improve(
  operation: Operation,
  planner: PlannerSetup['planner'],
  options: PlanOptions,
): Promise<Step> {
  const problem = problemOf(operation);
  const priced = await planAhead(operation, problem, planner, { ...options, thorough: true });
  return {
    operation: withProgress(adopt(operation, problem, priced), { requestedSearch: undefined }),
    taken: [],
    seconds: priced.plan.seconds,
    search: { request: operation.progress.requestedSearch?.event },
  };
}
