import { DateTime } from 'luxon';
import { Calendar, InputError, type Scenario, type SituationReport, type Span } from '#domain';

/** A calendar day in the scenario's time zone, which has 23 or 25 hours where the clocks change. */
export interface Day extends Span, Pick<SituationReport, 'day' | 'firstDay' | 'lastDay' | 'timeZone' | 'basis'> {
  /** The moment that the report describes. */
  asOf: number;
}

/** By default it is the day of `now`, or the operation's nearest. */
export function dayOf({ time, timeZone = 'UTC' }: Scenario, now: number, wanted?: string): Day {
  const calendar = new Calendar(time);
  const dateOf = (at: number) => DateTime.fromMillis(at, { zone: timeZone }).toFormat('yyyy-MM-dd');
  const [first, last] = [calendar.startOf(0), calendar.startOf(calendar.periods) - 1];
  const [firstDay, lastDay] = [dateOf(first), dateOf(Math.max(last, now))];
  const day = wanted ?? dateOf(Math.min(last, Math.max(first, now)));
  const start = DateTime.fromFormat(day, 'yyyy-MM-dd', { zone: timeZone });
  if (!start.isValid) throw InputError.at('day', `must be a date such as ${firstDay}`);
  if (day < firstDay || day > lastDay)
    throw InputError.at('day', `must be from ${firstDay} to ${lastDay}, the operation's days in ${timeZone}`);
  const [from, until] = [start.toMillis(), start.plus({ days: 1 }).startOf('day').toMillis()];
  const basis = now >= until ? 'past' : now >= from ? 'so-far' : 'planned';
  return { day, firstDay, lastDay, timeZone, basis, from, until, asOf: basis === 'so-far' ? now : until - 1 };
}
