import type { LifelineEvent, Outcome, Policy, Scenario, VersionSummary } from '#domain';
import { openOperation, type Operation, planOf } from './operation.js';
import { VersionLog } from './policies/version-log.js';
import { runUnder } from './policies/policies.js';
import { type HeardEvent, heardInOrder } from './policies/heard-events.js';
import type { PlannerSetup } from './step.js';

export { VersionLog } from './policies/version-log.js';
export { toTheEnd } from './policies/fixed.js';
export * from './policies/policies.js';
export * from './policies/replan.js';
export * from './policies/heard-events.js';

/** Lives through the events in order of time, and returns what happened. */
export function replay(
  scenario: Scenario,
  events: readonly LifelineEvent[],
  plannerSetup: PlannerSetup,
  onVersion?: (version: VersionSummary) => void,
  policy: Policy = 'replan',
): Promise<Outcome> {
  return replayAsHeard(scenario, heardInOrder(events), plannerSetup, onVersion, policy);
}

/** The same, for news that may have come late. */
export function replayAsHeard(
  scenario: Scenario,
  heardEvents: HeardEvent[],
  plannerSetup: PlannerSetup,
  onVersion: ((version: VersionSummary) => void) | undefined,
  policy: Policy,
): Promise<Outcome> {
  const [began, versionLog] = [Date.now(), new VersionLog(onVersion)];
  const outcomeOf = (operation: Operation): Outcome => {
    const { versions } = versionLog;
    // Each version was proven, at best, for what was known and allowed at its time; that says nothing of the whole.
    const isProof = versions.length === 1 && (policy === 'replan' || policy === 'hindsight');
    const proof = isProof ? {} : { status: 'feasible' as const, bound: null };
    return { ...planOf(operation), ...proof, seconds: (Date.now() - began) / 1000, versions };
  };
  return runUnder(policy, openOperation(scenario), heardEvents, plannerSetup, versionLog).then(outcomeOf);
}
