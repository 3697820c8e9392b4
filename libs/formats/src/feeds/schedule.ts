import { DateTime } from 'luxon';
import { Calendar, type Scenario, type Span } from '#domain';
import { quoted } from '../reading.js';
import { refuse } from '../times.js';

const MOST_DAYS = 1000;

/** The scenario's days on the clocks of a zone, and the day before, whose night may reach into them. */
export function daysOf({ time }: Scenario, zone: string | undefined): DateTime[] {
  if (zone === undefined) refuse("its daily times are on a local clock; set the scenario's timeZone");
  const calendar = new Calendar(time);
  const first = DateTime.fromMillis(calendar.startOf(0), { zone }).startOf('day').minus({ days: 1 });
  if (!first.isValid) refuse(`the time zone ${quoted(String(zone))} is unknown`);
  const count = Math.ceil((calendar.startOf(calendar.periods) - first.toMillis()) / 86_400_000);
  if (count > MOST_DAYS) refuse(`it recurs, and the scenario is longer than ${MOST_DAYS} days`);
  return Array.from({ length: count }, (_, days) => first.plus({ days }));
}

/** Some hours of a day. An end that is not after the start is on the next day. */
export function hoursOn(day: DateTime, start = '00:00', end = '00:00'): Span {
  const [from, until] = [start, end].map((clock) => {
    const [, hour, minute, offset] =
      /^([01]?\d|2[0-4]):([0-5]\d)(?::[\d.]+)?(Z|[+-]\d\d:\d\d)?$/.exec(clock) ??
      refuse(`${quoted(clock)} is not a time of day`);
    const date = offset ? day.setZone(`UTC${offset.replace('Z', '')}`, { keepLocalTime: true }) : day;
    return date.set({ hour: Number(hour), minute: Number(minute) });
  });
  return { from: from.toMillis(), until: (until > from ? until : until.plus({ days: 1 })).toMillis() };
}

export const clipped = (span: Span, { from, until }: Span): Span => ({
  from: Math.max(span.from, from),
  until: Math.min(span.until, until),
});

export function without(spans: Span[], gaps: Span[]): Span[] {
  const cut = (rest: Span[], gap: Span) =>
    joined(
      rest.flatMap((span) => [
        clipped(span, { from: -Infinity, until: gap.from }),
        clipped(span, { from: gap.until, until: Infinity }),
      ]),
    );
  return gaps.reduce(cut, joined(spans));
}

/** In order, without the empty ones, and with those that touch made one. */
export function joined(spans: Span[]): Span[] {
  const result: Span[] = [];
  for (const span of spans.filter(({ from, until }) => from < until).sort((a, b) => a.from - b.from || 0)) {
    const last = result.at(-1);
    if (last && span.from <= last.until) last.until = Math.max(last.until, span.until);
    else result.push({ ...span });
  }
  return result;
}
