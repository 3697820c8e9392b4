import { eventKey, formatTime, inTimeOrder, type LifelineEvent } from '#domain';
import { isAboutDispatch } from '../fold-dispatches.js';
import { type Operation, withProgress } from '../operation.js';
import { takeIn } from '../take-in.js';

/** An event and when the planner hears of it, in epoch milliseconds. That is its `time`, except in a what-if. */
export interface HeardEvent {
  event: LifelineEvent;
  heard: number;
}

/** In order of time, each event once. */
export function heardInOrder(events: readonly LifelineEvent[]): HeardEvent[] {
  const seen = new Set<string>();
  return inTimeOrder(events)
    .filter((event) => !seen.has(eventKey(event)) && seen.add(eventKey(event)))
    .map((event) => ({ event, heard: Date.parse(event.time) }));
}

/** Orders and reports name the dispatches of the plans that were really made, and mean nothing under other plans. */
export function concernsRealPlans(event: LifelineEvent): boolean {
  return isAboutDispatch(event) || event.type === 'lifeline.approval.changed';
}

/** The same happening, heard of at another time. What the event brings still does not come before its `time`. */
export function heardAt(event: LifelineEvent, heard: number): HeardEvent[] {
  const { time } = event;
  if (heard >= Date.parse(time)) return [{ event, heard }];
  switch (event.type) {
    // The planner has no way to look ahead to a change of stock.
    case 'lifeline.stock.lost':
    case 'lifeline.stock.counted':
      return heardInOrder([event]);
    case 'lifeline.supply.added':
      return [{ event: { ...event, data: { at: time, ...event.data } }, heard }];
    case 'lifeline.link.added': {
      const closed = [{ until: time }, ...(event.data.closed ?? [])];
      return [{ event: { ...event, data: { ...event.data, closed } }, heard }];
    }
    case 'lifeline.fleet.added': {
      const [id, data] = [`${event.id} to come`, { fleet: event.data.id, count: 0, until: time }];
      const wait = { ...event, id, type: 'lifeline.fleet.changed' as const, time: formatTime(heard), data };
      return [event, wait].map((one) => ({ event: one, heard }));
    }
    default:
      return [{ event, heard }];
  }
}

/** Takes in events, and sets the clock by when they were heard. */
export function hear(operation: Operation, heardEvents: readonly HeardEvent[]): Operation {
  const clock = heardEvents.reduce((latest, { heard }) => Math.max(latest, heard), operation.progress.clock);
  const events = heardEvents.map(({ event }) => event);
  return withProgress(takeIn(operation, events), { clock });
}
