import { inTimeOrder, type LifelineEvent, periodsAfter, withChanges } from '#domain';
import type { History } from './experiment.js';

const withoutMovingEnd = (event: LifelineEvent): LifelineEvent =>
  event.type === 'lifeline.settings.changed' ? { ...event, data: { ...event.data, planAheadHours: null } } : event;

/** An end that moves with the news would differ between alternatives, so all get the last one that the history reaches. */
export function withFixedEnd(history: History): History {
  const { scenario, news, tidings, progress } = history;
  const events = inTimeOrder([...news, ...tidings.map(({ event }) => event)]);
  const moves = events.some(({ type, data }) => type === 'lifeline.settings.changed' && data.planAheadHours);
  if (!scenario.planAheadHours && !moves) return history;
  const periods = Math.max(periodsAfter(scenario, events), progress?.periods ?? 0);
  return {
    ...history,
    scenario: withChanges(scenario, { planAheadHours: null, time: { ...scenario.time, periods } }),
    news: news.map(withoutMovingEnd),
    tidings: tidings.map((heardEvent) => ({ ...heardEvent, event: withoutMovingEnd(heardEvent.event) })),
  };
}
