import type { LifelineEvent, Policy } from '#domain';
import type { Problem } from '#planning';
import { type Operation, resumeOperation } from '../operation.js';
import type { PlannerSetup } from '../step.js';
import type { VersionLog } from './version-log.js';
import { keepFirstPlan, toTheEnd } from './fixed.js';
import { replanAsNewsComes } from './replan.js';
import { concernsRealPlans, heardAt, type HeardEvent } from './heard-events.js';

/** Runs an operation to its end under a policy. Only `replan` heeds dispatchers' orders and reports. */
export function runUnder(
  policy: Policy,
  operation: Operation,
  all: readonly HeardEvent[],
  plannerSetup: PlannerSetup,
  versionLog: VersionLog,
): Promise<Operation> {
  if (policy === 'replan') return replanAsNewsComes(operation, all, plannerSetup, versionLog);
  const heardEvents = all.filter(({ event }) => !concernsRealPlans(event));
  if (policy === 'fixed') return keepFirstPlan(operation, heardEvents, plannerSetup, versionLog);
  if (policy === 'single-mode')
    return replanAsNewsComes(operation, heardEvents, inSingleMode(plannerSetup), versionLog);
  const foreseen = heardEvents.flatMap(({ event }) =>
    isWarning(event) ? [] : heardAt(event, operation.progress.clock),
  );
  return replanAsNewsComes(toTheEnd(unwarned(operation)), foreseen, plannerSetup, versionLog);
}

const isWarning = ({ type }: LifelineEvent) => type === 'lifeline.route.threatened';

/** Whoever knows what will close has no use for chances. */
function unwarned(operation: Operation): Operation {
  const { scenario, news, conditions, progress } = operation;
  if (!conditions.threats) return operation;
  const facts = news.filter((event) => !isWarning(event));
  return resumeOperation({ ...scenario, threats: undefined }, facts, { ...progress, stale: true });
}

export function inSingleMode(plannerSetup: PlannerSetup): PlannerSetup {
  return posing(plannerSetup, (problem) => ({ ...problem, singleMode: true }));
}

/** A setup whose planner is set each problem in another form. */
export function posing(plannerSetup: PlannerSetup, restate: (problem: Problem) => Problem): PlannerSetup {
  const { planner } = plannerSetup;
  return {
    ...plannerSetup,
    planner: {
      plan: (problem, options) => planner.plan(restate(problem), options),
      repair: (problem) => planner.repair(restate(problem)),
    },
  };
}
