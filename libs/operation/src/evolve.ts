import { isDeepStrictEqual } from 'node:util';
import { Calendar, eventKey, type LifelineEvent } from '#domain';
import { foldNews } from './fold-news.js';
import type { Operation } from './operation.js';
import { rerun } from './underway.js';

/** Takes in news. It is pure: it plans nothing and passes no period, but says whether the plan has gone stale. */
export function evolve(operation: Operation, events: readonly LifelineEvent[]): Operation {
  const seen = new Set(events.length ? operation.news.map(eventKey) : []);
  const fresh = events.filter((event) => !seen.has(eventKey(event)) && seen.add(eventKey(event)));
  if (!fresh.length) return operation;

  const { scenario, progress } = operation;
  const calendar = new Calendar(scenario.time);
  const news = [...operation.news, ...fresh];
  const conditions = foldNews(scenario, news);
  const departed = progress.departed.map((trip) => {
    const { dispatch, terms } = trip;
    // Once a trip has arrived, its cargo may have moved on, and late news cannot undo that.
    if (dispatch.arrive !== null && calendar.roundUp(dispatch.arrive) < progress.nextPeriod) return trip;
    return {
      terms,
      dispatch: rerun(
        dispatch,
        terms.hours,
        conditions.closures.get(dispatch.link) ?? [],
        calendar,
        progress.nextPeriod,
      ),
    };
  });
  const altered = !isDeepStrictEqual(conditions, operation.conditions);
  return {
    scenario,
    news,
    conditions,
    progress: {
      ...progress,
      departed,
      clock: fresh.reduce((latest, { time }) => Math.max(latest, Date.parse(time)), progress.clock),
      stale: progress.stale || altered,
      proof: altered ? { ...progress.proof, status: 'feasible', gap: null } : progress.proof,
    },
  };
}
