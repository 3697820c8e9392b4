import { Calendar, HOUR_MS } from './calendar.js';
import type { Span } from './conditions.js';
import type { VehicleType } from './scenario.js';
import { type Clock, offsetsIn } from './timetable.js';

const DAY_MS = 86_400_000;
// Beyond this many days from the start, daily spans are not laid out, and nothing that needs one can happen.
const MOST_DAYS = 20_000;
// Trips that end after the horizon still need their spans.
const DAYS_BEYOND = 30;

const known = new WeakMap<Clock['time'], Map<string, Span[]>>();

/** Daily spans on each day of the horizon, in order of their starts. Unlike other spans they include their end. */
export function spansOf({ time, timeZone = 'UTC' }: Clock, daily: readonly string[]): Span[] {
  const own = known.get(time) ?? new Map<string, Span[]>();
  const key = `${timeZone} ${daily.join()}`;
  const spans = own.get(key) ?? layOut(new Calendar(time), timeZone, daily);
  known.set(time, own.set(key, spans));
  return spans;
}

function layOut(calendar: Calendar, timeZone: string, daily: readonly string[]): Span[] {
  const offsetAt = offsetsIn(timeZone);
  const first = Math.floor(calendar.startOf(0) / DAY_MS) - 2;
  const last = Math.min(first + MOST_DAYS, Math.ceil(calendar.startOf(calendar.periods) / DAY_MS) + DAYS_BEYOND);
  // Where a change of the clocks skips or repeats a time, the span is the shorter for it.
  const instantsOf = (local: number) => {
    const offsets = [offsetAt(local - DAY_MS), offsetAt(local + DAY_MS)];
    const real = offsets[0] === offsets[1] ? offsets : offsets.filter((offset) => offsetAt(local - offset) === offset);
    return (real.length ? real : offsets).map((offset) => local - offset);
  };
  const spans: Span[] = [];
  for (let day = first; day <= last; day++)
    for (const { opens, length } of daily.map(readSpan)) {
      const local = day * DAY_MS + opens;
      spans.push({ from: Math.max(...instantsOf(local)), until: Math.min(...instantsOf(local + length)) });
    }
  return spans.filter(({ from, until }) => from <= until).sort((a, b) => a.from - b.from);
}

function readSpan(span: string): { opens: number; length: number } {
  const [opens, closes] = span
    .split('-')
    .map((time) => (60 * Number(time.slice(0, 2)) + Number(time.slice(3))) * 60_000);
  return { opens, length: (closes - opens + DAY_MS) % DAY_MS || DAY_MS };
}

const longest = new WeakMap<readonly string[], number>();

/** The hours of the longest of some daily spans. */
export function longestSpan(daily: readonly string[]): number {
  const hours = longest.get(daily) ?? Math.max(...daily.map((span) => readSpan(span).length)) / HOUR_MS;
  longest.set(daily, hours);
  return hours;
}

/** Whether a drive is longer than every span, and so halts between them. */
export function haltsOnTheWay({ operatingHours, halts }: VehicleType, hours: number): boolean {
  return operatingHours !== undefined && halts !== false && hours > longestSpan(operatingHours) + 1e-9;
}

/** Rule 12: when a drive that begins at a time ends, with its halts. Undefined where it may not begin then. */
export function driveEnd(clock: Clock, type: VehicleType, leaves: number, hours: number): number | undefined {
  let left = Math.round(hours * HOUR_MS);
  if (!type.operatingHours) return leaves + left;
  const spans = spansOf(clock, type.operatingHours);
  const halts = haltsOnTheWay(type, hours);
  let now = leaves;
  for (let turn = firstNear(spans, leaves); turn < spans.length; turn++) {
    const { from, until } = spans[turn];
    if (from > now && now === leaves) return undefined;
    if (until < now) continue;
    const start = Math.max(now, from);
    if (start + left <= until) return start + left;
    if (halts) [left, now] = [left - (until - start), until];
  }
}

/** No span before this one lasts until a time. */
function firstNear(spans: readonly Span[], time: number): number {
  let low = 0;
  for (let high = spans.length; low < high;) {
    const middle = (low + high) >> 1;
    if (spans[middle].from < time - DAY_MS - 2 * HOUR_MS) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The periods for which a vehicle stands where its load changes. */
export function standingPeriods({ time }: Clock, { stopMinutes = 0 }: VehicleType): number {
  return Math.max(0, Math.ceil(stopMinutes / time.periodMinutes - 1e-9));
}

/** The period in which a shuttle that arrives in one can leave its base again; infinite if it finds no span to drive home in. */
export function shuttleFreeAgain(clock: Clock, type: VehicleType, arrive: number, hours: number): number {
  const [calendar, standing] = [new Calendar(clock.time), standingPeriods(clock, type)];
  if (!type.operatingHours || arrive === Infinity) return arrive + calendar.travel(hours) + 2 * standing;
  const leaves = leavesForHome(clock, type, arrive, hours);
  const home = leaves < Infinity ? driveEnd(clock, type, calendar.startOf(leaves), hours) : undefined;
  return home === undefined ? Infinity : Math.max(leaves + 1, calendar.roundUp(home)) + standing;
}

/** The period in which it sets out for its base. */
export function leavesForHome(clock: Clock, type: VehicleType, arrive: number, hours: number): number {
  const [calendar, standing] = [new Calendar(clock.time), standingPeriods(clock, type)];
  if (!type.operatingHours) return arrive + standing;
  const spans = spansOf(clock, type.operatingHours);
  const ready = calendar.startOf(arrive + standing);
  for (let turn = firstNear(spans, ready); turn < spans.length; turn++) {
    const leaves = calendar.roundUp(Math.max(ready, spans[turn].from));
    if (driveEnd(clock, type, calendar.startOf(leaves), hours) !== undefined) return leaves;
  }
  return Infinity;
}
