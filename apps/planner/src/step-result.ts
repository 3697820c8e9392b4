import { type Dispatch, type LifelineEvent, someOf } from '#domain';
import {
  forbids,
  isAtRest,
  latestRelease,
  needsPlan,
  nextStart,
  type Operation,
  type Publication,
  publicationOf,
  type Step,
  USUAL_SETTLING,
} from '#operation';
import type { AlertChanges, Snapshot, StepResult } from '#store';

// A first failure may be no more than a busy moment.
const SEARCH_AGAIN_MS = { first: 3000, later: 30_000 };

export interface Attempt extends Step {
  /** Why a solver thread failed, if one did. */
  failure?: string;
  /** Why nothing could be released. */
  obstacle?: string;
}

export function holdOf({ held, obstacle }: Attempt): AlertChanges {
  return { 'releases-held': held ? `${obstacle} What cannot leave on time will be planned again.` : null };
}

function releasesOf(before: Operation, after: Operation): Dispatch[] {
  const gone = new Set(before.progress.departed.map(({ dispatch }) => dispatch.id));
  return after.progress.departed.map(({ dispatch }) => dispatch).filter(({ id }) => !gone.has(id));
}

export function resultOf(
  { head, pending }: Snapshot,
  before: Operation,
  step: Attempt,
): StepResult & { publication?: Publication } {
  const { operation } = step;
  const taken = new Set<LifelineEvent>(step.taken);
  const releases = releasesOf(before, operation);
  const lastDeparture = Date.parse(releases.at(-1)?.depart ?? '');
  const isWall = head.clock === 'wall';
  const alerts = alertsOf(step);
  const isOver = nextStart(operation) === Infinity;
  if (isOver) alerts['solver-failed'] = null;
  const hasFailed = step.failure ?? (alerts['solver-failed'] !== null && head.alerts['solver-failed']);
  const wakeAt = Math.min(
    needsPlan(operation) ? 0 : Infinity,
    isWall && !isAtRest(operation) ? nextStart(operation) + 1 : Infinity,
    hasFailed && !isOver ? Date.now() + SEARCH_AGAIN_MS[head.alerts['solver-failed'] ? 'later' : 'first'] : Infinity,
  );
  const publication = publicationOf(before, step, head, USUAL_SETTLING);
  return {
    progress: (publication?.settled?.operation ?? operation).progress,
    taken: pending.filter(({ event }) => taken.has(event)).map(({ position }) => position),
    wakeAt: wakeAt < Infinity ? new Date(wakeAt) : null,
    publication,
    alerts,
    // A planner that froze after it decided to release may not do so when it wakes.
    expiresAt: step.released?.length ? latestRelease(operation, Date.parse(step.released[0].depart)) : undefined,
    // On an event-driven clock, news from after a departure did come after it. On the wall clock nobody has been told yet.
    // A longer search gives way to any news.
    isOvertakenBy: (news) =>
      !!step.search ||
      (releases.length > 0 &&
        forbids(
          operation,
          news.filter(({ time }) => isWall || Date.parse(time) <= lastDeparture),
          releases,
        )),
  };
}

function alertsOf(step: Attempt): AlertChanges {
  const { operation, seconds, failure, missed = [], released = [] } = step;
  const hasSearched = seconds !== undefined && operation.progress.proof.solver.path !== 'repair';
  const cancelled = someOf(missed.map(({ id }) => id));
  return {
    'planning-failed': null,
    ...holdOf(step),
    ...(hasSearched && { 'solver-failed': null }),
    ...(failure !== undefined && {
      'solver-failed': `The solver failed (${failure}). The plan in force is valid, but may be far from the best.`,
    }),
    ...(released.length > 0 && { 'departures-missed': null, 'releases-untold': null }),
    ...(missed.length > 0 && {
      'departures-missed': `Nobody was told in time to send ${cancelled}, so the cargo is planned again. If any left all the same, report its departure.`,
    }),
  };
}
