import { formatTime, type LifelineEvent } from '#domain';
import type { Blocked } from './blocked.js';
import type { EventBatch } from './event-batch.js';
import { digest } from './digest.js';

export interface AlertName {
  source: string;
  identifier: string;
}

export interface AlertClosure extends AlertName {
  id: string;
  time: number;
  content: string;
  blocked: Blocked[];
  until: number;
  isThreat: boolean;
  /** The earlier alerts that it has left standing, and that end with it. */
  keeps: string[];
}

// An alert's first closure has its identifier for an id. Any other is IDENTIFIER@SENT#CONTENT, then /keeps/IDENTIFIERS.
const LATER_ID = /^(.*?)@[\d-]{10}T[\d:.]+Z#[\da-f]{10}(?:\/keeps\/(.*))?$/s;
const keyOf = (source: string, id: string) => JSON.stringify([source.normalize(), id.normalize()]);

/** The closures and threats that CAP alerts have made, in earlier readings and in this one. */
export class CapLedger {
  private readonly closures = new Map<string, AlertClosure[]>();
  /** When each closure was last ended, whether or not it has been seen. */
  private readonly ends = new Map<string, number>();

  constructor(
    history: LifelineEvent[],
    private readonly batch: EventBatch,
  ) {
    for (const { source, id, type, time, data } of history) {
      if (!source.startsWith('cap:')) continue;
      if (type === 'lifeline.route.closed' || type === 'lifeline.route.threatened')
        this.record(source, id, Date.parse(time), data);
      if (type === 'lifeline.route.reopened' && data.closure) this.recordEnd(source, data.closure, Date.parse(time));
    }
  }

  of({ source, identifier }: AlertName): AlertClosure[] {
    return this.closures.get(keyOf(source, identifier)) ?? [];
  }

  /** Whether something later has ended the alert that was sent at this time. */
  hasEnded(alert: AlertName, time: number): boolean {
    const ids = this.of(alert).flatMap((closure) => (closure.time === time ? [closure.id] : []));
    return (ids.length ? ids : [alert.identifier]).every((id) => this.endOf(alert.source, id) > time);
  }

  private endOf(source: string, id: string): number {
    return this.ends.get(keyOf(source, id)) ?? -Infinity;
  }

  /** What stands of some alerts from before a time, and of those that they have kept. */
  standing(names: AlertName[], time: number): AlertClosure[] {
    const found = new Set(names.flatMap((name) => this.of(name)));
    for (const { source, keeps } of found)
      for (const closure of keeps.flatMap((identifier) => this.of({ source, identifier }))) found.add(closure);
    return [...found].filter(
      (closure) => closure.time <= time && this.endOf(closure.source, closure.id) < closure.time,
    );
  }

  /** The id of the closure, which is added unless it is known. */
  close(alert: AlertName, time: number, data: object, keeps: string[]): string {
    const { source, identifier } = alert;
    const content = digest(data);
    const known = this.of(alert).find((closure) => closure.time === time && closure.content === content);
    const isFirst = !keeps.length && !this.of(alert).length;
    const later = `${identifier}@${formatTime(time)}#${content}${keeps.length ? `/keeps/${keeps.join(',')}` : ''}`;
    const id = known?.id ?? (isFirst ? identifier : later);
    this.batch.add(source, id, 'chance' in data ? 'lifeline.route.threatened' : 'lifeline.route.closed', time, data);
    if (!known) this.record(source, id, time, data);
    // The message that ends the alert may have come first, and could name only the identifier.
    const ended = this.endOf(source, identifier);
    if (id !== identifier && ended > time && this.endOf(source, id) < time) this.end(identifier, { source, id }, ended);
    return id;
  }

  end(by: string, { source, id }: { source: string; id: string }, time: number): void {
    const isAgain = time > this.endOf(source, id) && this.batch.has(source, `${by}/ends/${id}`);
    const name = `${by}${isAgain ? `@${formatTime(time)}` : ''}/ends/${id}`;
    this.batch.add(source, name, 'lifeline.route.reopened', time, { closure: id });
    this.recordEnd(source, id, time);
  }

  private record(
    source: string,
    id: string,
    time: number,
    data: { links?: string[]; segments?: number[]; until?: string; chance?: number },
  ): void {
    const [, identifier = id, keeps] = LATER_ID.exec(id) ?? [];
    const [blocked, until] = [
      [...(data.links ?? []), ...(data.segments ?? [])],
      data.until ? Date.parse(data.until) : Infinity,
    ];
    const closure = {
      source,
      identifier,
      id,
      time,
      content: digest(data),
      blocked,
      until,
      isThreat: data.chance !== undefined,
      keeps: keeps?.split(',') ?? [],
    };
    this.closures.set(keyOf(source, identifier), [...this.of(closure), closure]);
  }

  private recordEnd(source: string, id: string, time: number): void {
    this.ends.set(keyOf(source, id), Math.max(time, this.endOf(source, id)));
  }
}
