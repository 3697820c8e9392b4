import { type EventOf, type EventType, formatTime, type LifelineEvent, type Scenario } from '#domain';
import { foldNews, openOperation, type Operation, resumeOperation, type HeardEvent, upgraded } from '#operation';
import type { Situation } from './experiment.js';

export function operationOf({ scenario, news, progress }: Situation): Operation {
  return upgraded(resumeOperation(scenario, news, progress ?? openOperation(scenario).progress));
}

export function nowIn({ scenario, progress }: Situation): number {
  return progress?.clock ?? Date.parse(scenario.time.start);
}

export function eventsOf({ news, tidings }: Situation): LifelineEvent[] {
  return [...news, ...tidings.map(({ event }) => event)];
}

/** The scenario with all that the events add to it by a time, or ever. */
export function statedBy(situation: Situation, time = Infinity): Scenario {
  const events = eventsOf(situation).filter((event) => Date.parse(event.time) <= time);
  return foldNews(situation.scenario, events).scenario;
}

/** Restates each event, heard or still to come. */
export function withEachEvent(situation: Situation, restate: (event: LifelineEvent) => LifelineEvent): Situation {
  const tidings = situation.tidings.map(({ event, heard }) => ({ event: restate(event), heard }));
  return { ...situation, news: situation.news.map(restate), tidings };
}

/** An event that is heard of as it happens. */
export function invented<Type extends EventType>(
  { scenario }: Situation,
  id: string,
  time: number,
  type: Type,
  data: EventOf<Type>['data'],
): HeardEvent {
  const event = { id, source: 'what-if', subject: scenario.id, time: formatTime(time), type, data };
  return { event: event as LifelineEvent, heard: time };
}
