import { Calendar, formatTime } from '../calendar.js';
import type { Link } from '../scenario.js';
import { type Clock, timesOf } from '../timetable.js';
import type { References } from './references.js';

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a);

/** Refuses each departure that is no period start: rounding it would plan for a ferry that has left. */
export function checkTimetables(
  clock: Clock,
  links: readonly Link[],
  fieldOf: (row: number) => string,
  references: References,
): void {
  const calendar = new Calendar(clock.time);
  const sinceStart = (time: number) => Math.abs(time - calendar.startOf(0));
  const misfits = new Map<string, number>();
  let fittingMs = calendar.periodMs;
  for (const entry of new Set(links.flatMap(({ departures = [] }) => departures)))
    for (const time of timesOf(clock, entry)) {
      fittingMs = gcd(fittingMs, sinceStart(time));
      if (sinceStart(time) % calendar.periodMs && !misfits.has(entry)) misfits.set(entry, time);
    }
  const remedy =
    fittingMs % 1000
      ? 'periods last whole seconds'
      : `a periodMinutes of ${fittingMs / 60_000} would fit every departure`;
  links.forEach(({ departures = [] }, row) =>
    departures.forEach((entry, index) => {
      const time = misfits.get(entry);
      if (time === undefined) return;
      const when = Date.parse(entry) === time ? entry : `${entry} (${formatTime(time)})`;
      references.refuse(`${fieldOf(row)}.departures[${index}]`, `${when} is not a period start; ${remedy}`);
    }),
  );
}
