import {
  countChanges,
  diffDispatches,
  eventKey,
  formatTime,
  inTimeOrder,
  type LifelineEvent,
  type Outcome,
  type Scenario,
  type VersionSummary,
} from '#domain';
import { dispatchesOf, nextStart, openOperation, planOf } from './operation.js';
import { type Desk, stepByEvents } from './step.js';

/** Lives through the events in order of time, with a new plan after each moment's news, and returns what happened. */
export async function replay(
  scenario: Scenario,
  events: readonly LifelineEvent[],
  desk: Desk,
  onVersion: (version: VersionSummary) => void = () => undefined,
): Promise<Outcome> {
  const began = Date.now();
  const seen = new Set<string>();
  let pending = inTimeOrder(events).filter((event) => !seen.has(eventKey(event)) && seen.add(eventKey(event)));
  let operation = openOperation(scenario);
  const versions: VersionSummary[] = [];

  while (pending.length || nextStart(operation) < Infinity) {
    const moment = pending.filter(({ time }) => Date.parse(time) === Date.parse(pending[0].time));
    const step = await stepByEvents(operation, moment, desk, Infinity);
    const changed = countChanges(diffDispatches(dispatchesOf(operation), dispatchesOf(step.operation)));
    operation = step.operation;
    pending = pending.slice(step.taken.length);
    if (versions.length && !step.taken.length && !changed) continue;
    const causes = step.taken.map(({ id }) => id);
    const version = {
      version: versions.length + 1,
      at: formatTime(operation.progress.clock),
      causes,
      seconds: step.seconds ?? 0,
      changed,
    };
    versions.push(version);
    onVersion(version);
  }
  // Each version was proven, at best, for what was known and fixed at its time; that says nothing of the whole.
  const proof = versions.length === 1 ? {} : { status: 'feasible' as const, bound: null };
  return { ...planOf(operation), ...proof, seconds: (Date.now() - began) / 1000, versions };
}
