import { isObject } from '../reading.js';
import { type Closing, type FeedContext, spanOf, timeIfValid } from './notice.js';
import { joined } from './schedule.js';

/** The jurisdictions that are known to write intervals in UTC, against the specification, with their local zones. */
const WRITES_UTC = new Map([['drivebc.ca', 'America/Vancouver']]);
const SAME_MOMENT_MS = 5 * 60_000;

type Dated = { id: string; timezone?: string | null };

/** An id starts with its jurisdiction's. */
export const jurisdictionOf = (id: unknown) => (typeof id === 'string' && id.includes('/') ? id.split('/')[0] : '');

/** Tells on which clock an Open511 feed's times without an offset are. */
export class Clocks {
  private readonly suspects: Set<string>;
  private readonly noted = new Set<string>();

  constructor(
    events: unknown[],
    private readonly context: FeedContext,
  ) {
    const telling = events.filter(isObject).filter((event) => this.startsAsItIsWrittenInUtc(event));
    this.suspects = new Set(telling.map(({ id }) => jurisdictionOf(id)));
  }

  localZoneOf({ id, timezone }: Dated): string | undefined {
    return timezone ?? WRITES_UTC.get(jurisdictionOf(id)) ?? this.context.hints.timeZone;
  }

  intervalsOf(event: Dated, intervals: string[]): Pick<Closing, 'spans' | 'doubts'> {
    const spansIn = (zone: string | undefined) =>
      intervals.map((interval) => spanOf(interval.split('/')[0], interval.split('/')[1], zone));
    const jurisdiction = jurisdictionOf(event.id);
    const stated = event.timezone ?? this.context.mapping.intervalTimeZone;
    if (stated) return { spans: joined(spansIn(stated)) };
    if (WRITES_UTC.has(jurisdiction)) {
      if (!this.noted.has(jurisdiction))
        this.context.note(
          `${jurisdiction} writes intervals in UTC and daily hours in ${WRITES_UTC.get(jurisdiction)}; they are read so`,
        );
      this.noted.add(jurisdiction);
      return { spans: joined(spansIn('UTC')) };
    }
    const local = spansIn(this.context.hints.timeZone);
    const inUtc = this.suspects.has(jurisdiction) ? spansIn('UTC') : local;
    const either = local.map(({ from, until }, index) => ({
      from: Math.min(from, inUtc[index].from),
      until: Math.max(until, inUtc[index].until),
    }));
    const doubt =
      "the feed's intervals look like UTC, so it is closed on both clocks; set intervalTimeZone in a mapping";
    return { spans: joined(either), doubts: JSON.stringify(local) === JSON.stringify(inUtc) ? [] : [doubt] };
  }

  /** An incident begins when it is entered, which gives the clock away. */
  private startsAsItIsWrittenInUtc({ schedule, created, updated }: Record<string, unknown>): boolean {
    const [interval] = isObject(schedule) && Array.isArray(schedule.intervals) ? (schedule.intervals as unknown[]) : [];
    const { timeZone } = this.context.hints;
    const startsThen = (written: unknown, zone: string | undefined) => {
      const [start, time] = [timeIfValid(String(interval).split('/')[0], zone), timeIfValid(written, timeZone)];
      return start !== undefined && time !== undefined && Math.abs(start - time) <= SAME_MOMENT_MS;
    };
    return [created, updated].some((written) => startsThen(written, 'UTC') && !startsThen(written, timeZone));
  }
}
