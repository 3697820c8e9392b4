import { advance } from '../advance.js';
import { needsPlan, nextStart, type Operation } from '../operation.js';
import { type PlannerSetup, stepByEvents } from '../step.js';
import type { VersionLog } from './version-log.js';
import { hear, type HeardEvent } from './heard-events.js';

/** Makes a new plan after each moment's news, and passes the period starts before `until`. */
export async function replanAsNewsComes(
  start: Operation,
  heardEvents: readonly HeardEvent[],
  plannerSetup: PlannerSetup,
  versionLog: VersionLog,
  until = Infinity,
): Promise<Operation> {
  const pending = heardEvents.toSorted((a, b) => a.heard - b.heard);
  let operation = start;
  while (pending.length || needsPlan(operation) || nextStart(operation) < until) {
    const moment = pending[0]?.heard ?? until;
    const advanced = advance(operation, moment);
    const later = pending.findIndex(({ heard }) => heard > moment);
    const heard = moment <= nextStart(advanced) ? pending.splice(0, later < 0 ? pending.length : later) : [];
    const step = await stepByEvents(hear(advanced, heard), [], plannerSetup);
    versionLog.note(operation, step.operation, heard, step.seconds);
    operation = step.operation;
  }
  return operation;
}
