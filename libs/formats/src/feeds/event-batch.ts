import { eventKey, type EventType, formatTime } from '#domain';
import { DoubtLog } from './doubt-log.js';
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

/** The events that one reading of a feed adds to the history. */
export class EventBatch {
  readonly events: FeedEvent[] = [];
  /** How many statements the history held already. */
  repeated = 0;
  readonly doubts: DoubtLog;
  private readonly known: Set<string>;

  constructor(private readonly context: FeedContext) {
    this.known = new Set(context.history.map(eventKey));
    this.doubts = new DoubtLog(context);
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

  skip(what: string, reason: string): void {
    this.context.note(`skipped ${what}: ${reason}`);
  }
}

/** The time of news that states none: the caller's, else the latest that is known. */
export function presentOf({ now, history, scenario }: FeedContext, stated: (number | undefined)[] = []): number {
  const times = [...history.map(({ time }) => Date.parse(time)), ...stated.flatMap((time) => time ?? [])];
  return now ?? (times.length ? times.reduce((a, b) => Math.max(a, b)) : Date.parse(scenario.time.start));
}
