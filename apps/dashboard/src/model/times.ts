import { DateTime } from 'luxon';

type Time = string | number;

function formatsIn(timeZone: string) {
  const format = (options: Intl.DateTimeFormatOptions) => new Intl.DateTimeFormat('en-GB', { timeZone, ...options });
  return {
    timeZone,
    day: format({ day: 'numeric', month: 'short' }),
    hour: format({ hour: '2-digit', minute: '2-digit' }),
  };
}

let formats = formatsIn('UTC');

/** The page shows one operation at a time, and all its times in one zone, whatever the computer's own is. */
export function showTimesIn(timeZone = 'UTC'): void {
  if (timeZone !== formats.timeZone) formats = formatsIn(timeZone);
}

const local = (time: Time) => DateTime.fromJSDate(new Date(time), { zone: formats.timeZone });

/** Such as UTC or UTC+3. */
export const offsetAt = (time: Time) => `UTC${local(time).offset ? local(time).toFormat('Z') : ''}`;
export const zoneName = () => formats.timeZone.replace(/^.*\/(.*)/, '$1 time').replaceAll('_', ' ');

export const when = (time: Time) => `${formats.day.format(new Date(time))} ${formats.hour.format(new Date(time))}`;

/** To and from the text of a date and time input. */
export const toInput = (time: Time) => local(time).toFormat("yyyy-MM-dd'T'HH:mm", { numberingSystem: 'latn' });
export const fromInput = (text: string) => DateTime.fromISO(text, { zone: formats.timeZone }).toUTC().toISO() ?? text;

export const HOUR_MS = 3_600_000;
const MARK_HOURS = [0.25, 1, 2, 3, 6, 12, 24, 48, 168, 720];
const MOST_MARKS = 8;

/** Round times to label an axis with. */
export function timeMarks(start: number, end: number): number[] {
  const least = (end - start) / MOST_MARKS;
  const step = MARK_HOURS.map((hours) => hours * HOUR_MS).find((span) => span >= least) ?? least;
  const midnight = local(start).startOf('day').toMillis();
  const marks = [];
  for (let time = midnight + Math.ceil((start - midnight) / step) * step; time < end; time += step) marks.push(time);
  return marks;
}
