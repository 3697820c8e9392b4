import { type ChangeOf, formatTime, HOUR_MS, InputError, type LifelineEvent, readEvent } from '#domain';
import { concernsRealPlans, heardAt, type HeardEvent } from '#operation';
import type { Situation } from '../experiment.js';
import { eventsOf, nowIn } from '../situation.js';
import { chosen } from './choosing.js';

const PREFIX = 'lifeline.';
const fullType = (type: string) => (type.startsWith(PREFIX) ? type : PREFIX + type);

/** An event needs only its `type` and `data`. Without a `time`, it happens at the start or the fork. */
export function addEvent(situation: Situation, given: ChangeOf<'addEvents'>, index: number): Situation {
  const now = nowIn(situation);
  const defaults = { specversion: '1.0', id: `added-${index + 1}`, source: 'what-if', subject: situation.scenario.id };
  const event = readEvent({ ...defaults, time: formatTime(now), ...given, type: fullType(given.type) });
  if (concernsRealPlans(event)) throw InputError.at('type', 'a what-if takes no orders or reports');
  if (eventsOf(situation).some(({ id, source }) => id === event.id && source === event.source))
    throw InputError.at('id', 'is taken by another event of that source');
  return { ...situation, tidings: [...situation.tidings, { event, heard: Math.max(now, Date.parse(event.time)) }] };
}

export function dropEvents(situation: Situation, choice: ChangeOf<'dropEvents'>): Situation {
  const dropped = chosenEvents(situation, choice);
  return { ...situation, tidings: situation.tidings.filter((heardEvent) => !dropped.has(heardEvent)) };
}

/** Moves events with the times in their data, or only the news of them. A closure takes its reopening along. */
export function shiftEvents(situation: Situation, { hours, newsOnly, ...choice }: ChangeOf<'shiftEvents'>): Situation {
  const shifted = chosenEvents(situation, choice);
  const closures = new Set(
    [...shifted].flatMap(({ event }) => (event.type === 'lifeline.route.closed' ? event.id : [])),
  );
  const follows = ({ type, data }: LifelineEvent) =>
    type === 'lifeline.route.reopened' && closures.has(data.closure ?? '');
  const by = Math.round(hours * HOUR_MS);
  const tidings = situation.tidings.flatMap((heardEvent) => {
    if (!shifted.has(heardEvent) && (newsOnly || !follows(heardEvent.event))) return heardEvent;
    const heard = Math.max(nowIn(situation), heardEvent.heard + by);
    return newsOnly ? heardAt(heardEvent.event, heard) : { event: moved(heardEvent.event, by), heard };
  });
  return { ...situation, tidings };
}

const TIMES = new Set(['time', 'from', 'by', 'until', 'at', 'due', 'earliest']);

function moved(event: LifelineEvent, by: number): LifelineEvent {
  // A link's `from` is a node.
  const isTime = (field: string) => TIMES.has(field) && (field !== 'from' || event.type !== 'lifeline.link.added');
  const move = (fields: object) =>
    Object.fromEntries(
      Object.entries(fields).map(([field, value]: [string, unknown]) => [
        field,
        isTime(field) && typeof value === 'string' ? formatTime(Date.parse(value) + by) : value,
      ]),
    );
  return { ...move(event), data: move(event.data ?? {}) } as LifelineEvent;
}

function chosenEvents(situation: Situation, { from, until, type, ...names }: ChangeOf<'dropEvents'>): Set<HeardEvent> {
  const choice = { ...names, type: type && fullType(type) };
  const named = chosen('event', eventsOf(situation), choice, ({ id, source, type }) => ({ id, source, type }));
  const inSpan = new Set(
    named.filter(
      ({ time }) => !(Date.parse(time) < Date.parse(from ?? '') || Date.parse(time) >= Date.parse(until ?? '')),
    ),
  );
  const tidings = situation.tidings.filter(({ event }) => inSpan.has(event));
  if (tidings.length) return new Set(tidings);
  throw InputError.at('', inSpan.size ? 'matches only events from before the fork' : 'matches no event in that time');
}
