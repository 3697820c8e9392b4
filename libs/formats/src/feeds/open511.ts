import { z } from 'zod';
import { parse } from '#domain';
import { isObject, quoted } from '../reading.js';
import { placeOfGeometry } from './geojson.js';
import {
  type Closing,
  type Feed,
  type FeedContext,
  headingOf,
  judged,
  timeIfValid,
  unclear,
  type Verdict,
} from './notice.js';
import { Clocks, jurisdictionOf } from './open511-clocks.js';
import { daysOf, hoursOn, joined } from './schedule.js';

const text = z.string().nullish();
const texts = z.array(z.string()).nullish();
// Dates are compared as text, so one in another form would pass for a day on which the road is open.
const date = z.iso.date('must be a date like 2026-03-01').nullish();
const exceptions = z.array(z.string().regex(/^\s*\d{4}-\d\d-\d\d(\s|$)/, 'must start with a date')).nullish();
const feedSchema = z.object({
  events: z.array(z.unknown()),
  pagination: z.object({ offset: z.coerce.number().nullish(), next_url: text }).nullish(),
});

// Early publishers have a list of `schedules`, with other names for the same things.
const recurrence = z.object({
  ...{ start_date: date, end_date: date, days: z.array(z.coerce.number().min(1).max(7)).nullish() },
  ...{ daily_start_time: text, daily_end_time: text, start_time: text, end_time: text, specific_dates: exceptions },
});
const eventSchema = z.object({
  id: z.string(),
  status: text,
  headline: text,
  description: text,
  timezone: text,
  geography: z.unknown().optional(),
  roads: z.array(z.object({ name: text, state: text, direction: text, impacted_systems: texts })).nullish(),
  schedule: z.object({ intervals: texts, recurring_schedules: z.array(recurrence).nullish(), exceptions }).nullish(),
  schedules: z.array(recurrence).nullish(),
});
type RoadEvent = z.infer<typeof eventSchema>;

const SOUNDS_CLOSED = /\b(road|highway|bridge) (is )?closed\b|\bclosed in both directions\b/i;

export function isOpen511({ events, meta, pagination }: Record<string, unknown>): boolean {
  if (!Array.isArray(events)) return false;
  return events.length
    ? events.some((event) => isObject(event) && ('event_type' in event || 'geography' in event))
    : Boolean(meta ?? pagination);
}

export function readOpen511(document: unknown, context: FeedContext): Feed {
  const { events, pagination } = parse(feedSchema, document);
  const { source } = context.mapping;
  const clocks = new Clocks(events, context);
  const notices = events.map((event, index) => {
    const { id, updated, created } = isObject(event) ? event : {};
    const key = typeof id === 'string' && id ? id : undefined;
    const read = () => judge(parse(eventSchema, event), clocks, context);
    return {
      source: source ?? `open511:${jurisdictionOf(key)}`,
      key: key ?? `event ${index + 1}`,
      time: timeIfValid(updated ?? created, context.hints.timeZone),
      verdict: key ? judged(read) : { unreadable: 'it has no id' },
    };
  });
  const sources = source ? [source] : [...new Set(notices.map((notice) => notice.source))];
  return {
    format: 'Open511',
    notices,
    sources,
    complete: events.every((event) => isObject(event) && typeof event.id === 'string' && event.id),
    // An empty feed does not say whose it is, and another publisher's must reopen nothing.
    absence: (other) =>
      !source && other.startsWith('open511:') && !sources.includes(other)
        ? `this feed has no event of its jurisdiction; if the feed speaks for it, set source to ${quoted(other)} in a mapping`
        : undefined,
    page: { first: !pagination?.offset, next: pagination?.next_url || undefined },
  };
}

function judge(event: RoadEvent, clocks: Clocks, context: FeedContext): Verdict {
  if (event.status?.toUpperCase() === 'ARCHIVED') return { open: 'it is archived' };
  const roads =
    event.roads?.filter(({ impacted_systems: systems }) => !systems?.length || systems.includes('ROAD')) ?? [];
  const closingOf = (closed: NonNullable<RoadEvent['roads']>): Closing => {
    const geography = placeOfGeometry(event.geography);
    const openRoads = roads.flatMap((road) => (road.state && road.name && !closed.includes(road) ? [road.name] : []));
    const where = closed.map(({ name, direction }) => ({
      ...geography,
      roads: name ? [name] : [],
      openRoads: openRoads.filter((other) => other !== name),
      heading: headingOf(direction),
    }));
    return { where, ...timesOf(event, clocks, context) };
  };
  const closed = roads.filter(({ state }) => state?.toUpperCase() === 'CLOSED');
  if (closed.length) return closingOf(closed);

  const states = [...new Set(roads.map(({ state }) => state ?? 'not given'))].join(', ') || 'not given';
  const reason = `its road's state is ${states}, not CLOSED`;
  const isStated = Boolean(event.roads?.length) && roads.every(({ state }) => state);
  const sounds = SOUNDS_CLOSED.test(`${event.headline} ${event.description}`);
  if (isStated) return { open: reason + (sounds ? '. Its text speaks of a closure, so check it' : '') };
  if (!sounds) return { unclear: reason };
  return unclear(`${reason}, but its text speaks of a closure`, () => closingOf(roads.length ? roads : [{}]));
}

function timesOf(event: RoadEvent, clocks: Clocks, { scenario }: FeedContext): Pick<Closing, 'spans' | 'doubts'> {
  const { schedule, schedules } = event;
  const recurring = schedule?.recurring_schedules ?? schedules ?? [];
  if (!recurring.length) return clocks.intervalsOf(event, schedule?.intervals?.length ? schedule.intervals : ['/']);
  // An exception is a date, then the hours that hold on it instead, if any.
  const excepted = [...(schedule?.exceptions ?? []), ...recurring.flatMap((each) => each.specific_dates ?? [])].map(
    (line) => line.trim().split(/\s+/),
  );
  const spans = daysOf(scenario, clocks.localZoneOf(event)).flatMap((day) => {
    const date = day.toFormat('yyyy-MM-dd');
    const own = excepted.filter(([other]) => other === date);
    if (own.length) return own.flatMap(([, ...hours]) => hours.map((range) => hoursOn(day, ...range.split('-'))));
    return recurring
      .filter(
        ({ start_date: first, end_date: last, days }) =>
          first && first <= date && date <= (last ?? date) && (days?.includes(day.weekday) ?? true),
      )
      .map((each) =>
        hoursOn(
          day,
          each.daily_start_time ?? each.start_time ?? undefined,
          each.daily_end_time ?? each.end_time ?? undefined,
        ),
      );
  });
  return { spans: joined(spans) };
}
