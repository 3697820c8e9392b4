import { createHash } from 'node:crypto';
import { eventKey, type EventType, formatTime, type Selector, type Span } from '#domain';
import type { FeedContext } from './notice.js';

export interface FeedEvent {
  specversion: '1.0';
  id: string;
  source: string;
  type: EventType;
  subject: string;
  time: string;
  data: object;
}

/** A short name for some content, whatever the order of its fields. */
export function digest(content: object): string {
  const fields = Object.entries(content).filter(([, value]) => value !== undefined);
  const text = JSON.stringify(fields.sort(([a], [b]) => (a < b ? -1 : 1)));
  return createHash('sha256').update(text).digest('hex').slice(0, 10);
}

/** The events that one reading of a feed adds to the history. */
export class Bulletin {
  readonly events: FeedEvent[] = [];
  /** How many statements the history held already. */
  repeated = 0;
  private readonly known: Set<string>;

  constructor(private readonly context: FeedContext) {
    this.known = new Set(context.history.map(eventKey));
  }

  has(source: string, id: string): boolean {
    return this.known.has(eventKey({ source: source.normalize(), id: id.normalize() }));
  }

  /** An id counts once, so a statement that was withdrawn and is made again needs another. */
  unusedId(source: string, id: string): string {
    let unused = id;
    for (let count = 2; this.has(source, unused); count++) unused = `${id}-${count}`;
    return unused;
  }

  add(source: string, id: string, type: EventType, time: number, data: object): void {
    if (this.has(source, id)) return void this.repeated++;
    const name = { id: id.normalize(), source: source.normalize() };
    this.known.add(eventKey(name));
    this.events.push({
      specversion: '1.0',
      ...name,
      type,
      subject: this.context.scenario.id,
      time: formatTime(time),
      data,
    });
  }

  closing(selector: Selector, { from, until }: Span): object {
    const { underway } = this.context.mapping;
    return {
      ...selector,
      ...(Number.isFinite(from) && { from: formatTime(from) }),
      ...(Number.isFinite(until) && { until: formatTime(until) }),
      ...(underway && { underway }),
    };
  }

  skip(what: string, reason: string): void {
    this.context.note(`skipped ${what}: ${reason}`);
  }
}

/** The time of news that states none: the caller's, else the latest that is known. */
export function presentOf({ now, history, scenario }: FeedContext, stated: (number | undefined)[] = []): number {
  const times = [...history.map(({ time }) => Date.parse(time)), ...stated.flatMap((time) => time ?? [])];
  return now ?? (times.length ? times.reduce((a, b) => Math.max(a, b)) : Date.parse(scenario.time.start));
}
