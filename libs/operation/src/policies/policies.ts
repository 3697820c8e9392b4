import type { LifelineEvent, Policy } from '#domain';
import type { Problem } from '#planning';
import { type Operation, resumeOperation } from '../operation.js';
import type { Desk } from '../step.js';
import type { VersionLog } from './version-log.js';
import { keepFirstPlan, toTheEnd } from './fixed.js';
import { replanAsNewsComes } from './replan.js';
import { concernsRealPlans, heardAt, type HeardEvent } from './heard-events.js';

/** Runs an operation to its end under a policy. Only `replan` heeds dispatchers' orders and reports. */
export function runUnder(
  policy: Policy,
  operation: Operation,
  all: readonly HeardEvent[],
  desk: Desk,
  versionLog: VersionLog,
): Promise<Operation> {
  if (policy === 'replan') return replanAsNewsComes(operation, all, desk, versionLog);
  const heardEvents = all.filter(({ event }) => !concernsRealPlans(event));
  if (policy === 'fixed') return keepFirstPlan(operation, heardEvents, desk, versionLog);
  if (policy === 'single-mode') return replanAsNewsComes(operation, heardEvents, inSingleMode(desk), versionLog);
  const foreseen = heardEvents.flatMap(({ event }) =>
    isWarning(event) ? [] : heardAt(event, operation.progress.clock),
  );
  return replanAsNewsComes(toTheEnd(unwarned(operation)), foreseen, desk, versionLog);
}

const isWarning = ({ type }: LifelineEvent) => type === 'lifeline.route.threatened';

/** Whoever knows what will close has no use for chances. */
function unwarned(operation: Operation): Operation {
  const { scenario, news, conditions, progress } = operation;
  if (!conditions.threats) return operation;
  const facts = news.filter((event) => !isWarning(event));
  return resumeOperation({ ...scenario, threats: undefined }, facts, { ...progress, stale: true });
}

export function inSingleMode(desk: Desk): Desk {
  return posing(desk, (problem) => ({ ...problem, singleMode: true }));
}

/** A desk whose planner is set each problem in another form. */
export function posing(desk: Desk, restate: (problem: Problem) => Problem): Desk {
  const { planner } = desk;
  return {
    ...desk,
    planner: {
      plan: (problem, options) => planner.plan(restate(problem), options),
      repair: (problem) => planner.repair(restate(problem)),
    },
  };
}
