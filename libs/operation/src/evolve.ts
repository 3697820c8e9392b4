import { isDeepStrictEqual } from 'node:util';
import { eventKey, type LifelineEvent } from '#domain';
import { followTrips } from './follow-trips.js';
import { conditionsOf } from './history/opening.js';
import { interpret } from './interpret.js';
import { withoutMisloads, withPricesKept } from './corrected-figures.js';
import { withLaterEnd } from './moving-end.js';
import type { Operation } from './operation.js';

const SEARCH_SECONDS = 60;

/** Takes in news. It is pure: it plans nothing and passes no period, but says whether the plan has gone stale. */
export function evolve(operation: Operation, events: readonly LifelineEvent[]): Operation {
  const seen = new Set(events.length ? operation.news.map(eventKey) : []);
  const fresh = events.filter((event) => !seen.has(eventKey(event)) && seen.add(eventKey(event)));
  if (!fresh.length) return operation;

  const { scenario } = operation;
  const news = [...operation.news, ...fresh];
  const informed = { ...operation.progress, ...interpret(operation, fresh) };
  const conditions = conditionsOf(scenario, news, informed);
  const before = operation.conditions;
  const clock = fresh.reduce((latest, { time }) => Math.max(latest, Date.parse(time)), informed.clock);
  const kept = withPricesKept(before.scenario, conditions.scenario, withLaterEnd(before, conditions, informed, clock));
  const progress = followTrips(before, conditions, kept);
  const request = fresh.findLast((event) => event.type === 'lifeline.search.requested');
  const isTakenBack = (progress.notes?.length ?? 0) > (informed.notes?.length ?? 0);
  const altered = !isDeepStrictEqual(conditions, before);
  return withoutMisloads(before.scenario, {
    scenario,
    news,
    conditions,
    progress: {
      ...progress,
      clock,
      stale: progress.stale || altered || isTakenBack,
      ...(request && { requestedSearch: { event: request.id, seconds: request.data.seconds ?? SEARCH_SECONDS } }),
      proof: altered ? { ...progress.proof, status: 'feasible', gap: null } : progress.proof,
    },
  });
}
