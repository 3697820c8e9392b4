import { Calendar, type Conditions, periodsAhead } from '#domain';
import { conditionsOf } from './history/opening.js';
import type { Operation, Progress } from './operation.js';

/** Whether the end has to move by itself once a period is the next to start. */
export function movesEnd({ scenario, endedAt }: Conditions, nextPeriod: number): boolean {
  return endedAt === undefined && periodsAhead(scenario, nextPeriod) > scenario.time.periods;
}

/** The operation with its end as far ahead of a period as `planAheadHours` asks. */
export function withEndMoved(operation: Operation, nextPeriod = operation.progress.nextPeriod): Operation {
  if (!movesEnd(operation.conditions, nextPeriod)) return operation;
  const progress: Progress = {
    ...operation.progress,
    periods: periodsAhead(operation.conditions.scenario, nextPeriod),
    stale: true,
    proof: { ...operation.progress.proof, status: 'feasible', gap: null },
  };
  return { ...operation, progress, conditions: conditionsOf(operation.scenario, operation.news, progress) };
}

/** Notes a later end, so that no late news can take it back. One that had been reached goes on from `now`. */
export function withLaterEnd(
  before: Conditions,
  { scenario: { time } }: Conditions,
  progress: Progress,
  now: number,
): Progress {
  if (time.periods === before.scenario.time.periods) return progress;
  const hadEnded = progress.nextPeriod >= before.scenario.time.periods;
  const resumed = Math.min(time.periods, Math.max(progress.nextPeriod, new Calendar(time).roundUp(now)));
  return { ...progress, periods: time.periods, nextPeriod: hadEnded ? resumed : progress.nextPeriod };
}
