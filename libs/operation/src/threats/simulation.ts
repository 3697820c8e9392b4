import { formatTime, type LifelineEvent, type Underway } from '#domain';
import type { PricedPlan, Problem } from '#planning';
import { evolve } from '../evolve.js';
import { type Operation, withProgress } from '../operation.js';
import type { Onset } from './forecast.js';

function imagined({ scenario, progress }: Operation, id: string, event: Pick<LifelineEvent, 'type' | 'data'>) {
  const envelope = { id, source: 'lifeline:forecast', subject: scenario.id, time: formatTime(progress.clock) };
  return { ...envelope, ...event } as LifelineEvent;
}

/** A copy of an operation to look ahead in: it plans to the end, and its dispatches leave without approval. */
export function simulated(operation: Operation): Operation {
  const free = imagined(operation, 'no approval', { type: 'lifeline.approval.changed', data: { required: false } });
  const copy = operation.conditions.approval ? evolve(operation, [free]) : operation;
  return withProgress(copy, { plannedUntil: operation.conditions.scenario.time.periods });
}

/** The operation once it has heard that some threats come true. They are folded as real closures are, with detours. */
export function withClosures(operation: Operation, onsets: readonly Onset[], underway: Underway): Operation {
  const closings = onsets.flatMap(({ threat: { links, segments, until }, at }) => {
    if (at >= until) return [];
    const terms = { from: formatTime(at), until: until < Infinity ? formatTime(until) : undefined, underway };
    return [...(links.length ? [{ links, ...terms }] : []), ...(segments.length ? [{ segments, ...terms }] : [])];
  });
  return evolve(
    operation,
    closings.map((data, turn) =>
      imagined(operation, `${operation.news.length + turn}`, { type: 'lifeline.route.closed', data }),
    ),
  );
}

/** The same problem, to be solved from another plan than the one in force. */
export function startingFrom(
  problem: Problem,
  { future, outlook, issuedIds }: Pick<PricedPlan, 'future' | 'outlook' | 'issuedIds'>,
): Problem {
  return { ...problem, previous: future, outlook, issuedIds };
}

/** Whether a plan has a dispatch on a threatened link that would not be over it by the onset. */
export function isExposed(
  { conditions }: Operation,
  dispatches: readonly { link: string; arrive?: string | null }[],
  onsets: readonly Onset[],
): boolean {
  const closing = new Map<string, number>();
  for (const { threat, at } of onsets) {
    // A link that is on a detour may use segments that its usual route does not.
    const changed = threat.segments.length ? conditions.linkChanges.keys() : [];
    for (const link of [...threat.links, ...threat.routed, ...changed])
      closing.set(link, Math.min(at, closing.get(link) ?? Infinity));
  }
  return dispatches.some(
    ({ link, arrive }) => closing.has(link) && !(Date.parse(arrive ?? '') <= (closing.get(link) ?? 0)),
  );
}
