import { Between, type DataSource, type EntityManager, IsNull, MoreThan, Not } from 'typeorm';
import { formatTime, type LifelineEvent, type Scenario } from '#domain';
import { Admission, type Batch, Introductions, type Receipt, type Submission } from './admission.js';
import { Batcher } from './batcher.js';
import { EventRow, OperationRow } from './entities.js';
import { insertEvents, keysAmong, storedKey } from './event-rows.js';
import { stageCheck } from './lifecycle.js';
import { lockOperation, type OperationHead } from './operations.js';
import { signal } from './signals.js';

export type { Receipt, Submission };

type Delivery = Batch & { scenario: Scenario };

const MOST_CACHED_OPERATIONS = 100;

export class EventLog {
  /** Appends to one operation take turns on its lock anyway, so those that wait share a transaction. */
  private readonly appends = new Batcher<Delivery, Receipt>((_, deliveries) => this.storeTogether(deliveries));
  private readonly introduced = new Map<string, { position: number; introductions: Introductions }>();

  constructor(private readonly database: DataSource) {}

  /** Stores the events that are new and possible; with `allOrNone`, only if none is refused. */
  append(scenario: Scenario, submissions: Submission[], { allOrNone }: { allOrNone: boolean }): Promise<Receipt> {
    const keyed = submissions.map(({ sent, event }) => ({ sent, event, key: storedKey(event) }));
    return this.appends.join(scenario.id, { scenario, submissions: keyed, allOrNone });
  }

  /** The events after a position, as they were sent. `next` is the position to go on from, or null at the end. */
  async page(operationId: string, after: number, limit: number): Promise<{ events: object[]; next: number | null }> {
    const rows = await this.database.manager.find(EventRow, {
      where: { operationId, position: MoreThan(after) },
      select: { position: true, sent: true },
      order: { position: 'ASC' },
      take: limit + 1,
    });
    return {
      events: rows.slice(0, limit).map(({ sent }) => sent),
      next: rows.length > limit ? rows[limit - 1].position : null,
    };
  }

  /** The events after one position and up to another, as they were read. */
  async between(operationId: string, after: number, last: number): Promise<LifelineEvent[]> {
    if (last <= after) return [];
    const rows = await this.database.query<{ event: LifelineEvent }[]>(
      'SELECT event FROM events WHERE operation_id = $1 AND position > $2 AND position <= $3 ORDER BY position',
      [operationId, after, last],
    );
    return rows.map(({ event }) => event);
  }

  /** The events that later ones have not been found to overrule. They add up to the same as the whole log, or with `recent` to its part that is not settled. */
  async standing(operationId: string, { recent = false } = {}): Promise<LifelineEvent[]> {
    const rows = await this.database.query<{ event: LifelineEvent }[]>(
      `SELECT position, event FROM events WHERE operation_id = $1 AND taken AND NOT superseded
       UNION ALL SELECT position, event FROM events WHERE operation_id = $1 AND settled_in IS NOT NULL AND NOT $2
       UNION ALL SELECT position, event FROM events WHERE operation_id = $1 AND NOT taken ORDER BY position`,
      [operationId, recent],
    );
    return rows.map(({ event }) => event);
  }

  private async storeTogether(deliveries: Delivery[]): Promise<(Receipt | Promise<Receipt>)[]> {
    const inOneTransaction = (group: Delivery[]) => this.database.transaction((manager) => this.store(manager, group));
    try {
      return await inOneTransaction(deliveries);
    } catch (error) {
      if (deliveries.length === 1 || !isCausedByContent(error)) throw error;
    }
    // One sender's event must not cost the others theirs.
    const receipts: Promise<Receipt>[] = [];
    for (const delivery of deliveries) {
      receipts.push(inOneTransaction([delivery]).then(([receipt]) => receipt));
      await Promise.allSettled(receipts.slice(-1));
    }
    return receipts;
  }

  private async store(manager: EntityManager, deliveries: Delivery[]): Promise<Receipt[]> {
    const [{ scenario }] = deliveries;
    const head = await lockOperation(manager, scenario.id);
    const keys = deliveries.flatMap(({ submissions }) => submissions.map(({ key }) => key));
    const introductions = await this.introductionsOf(manager, head);
    const admission = new Admission(
      scenario,
      introductions.copy(),
      await keysAmong(manager, head.id, keys),
      stageCheck(head, scenario),
    );
    const receipts = deliveries.map((delivery) => admission.decide(delivery));
    if (!admission.accepted.length) return receipts;

    const now = Date.now();
    const rows = admission.accepted.map(({ event, ...row }, index) => ({
      ...row,
      position: head.lastPosition + index + 1,
      event: head.clock === 'wall' && Date.parse(event.time) > now ? { ...event, time: formatTime(now) } : event,
      taken: false,
      superseded: false,
    }));
    await insertEvents(manager, head.id, rows);
    await manager.update(OperationRow, head.id, { lastPosition: head.lastPosition + rows.length, wakeAt: new Date(0) });
    await signal(manager, 'work', head.id);
    return receipts;
  }

  /** Only committed rows are remembered, and only those that have come since are read. */
  private async introductionsOf(
    manager: EntityManager,
    { id, generation, lastPosition }: OperationHead,
  ): Promise<Introductions> {
    const key = `${generation} ${id}`;
    const cached = this.introduced.get(key);
    const { position, introductions } = cached ?? { position: 0, introductions: new Introductions() };
    const rows = await manager.find(EventRow, {
      where: { operationId: id, position: Between(position + 1, lastPosition), introduces: Not(IsNull()) },
      select: { position: true, event: true },
      order: { position: 'ASC' },
    });
    for (const { event } of rows) introductions.add(event as LifelineEvent);
    if (!cached && this.introduced.size >= MOST_CACHED_OPERATIONS) this.introduced.clear();
    this.introduced.set(key, { position: lastPosition, introductions });
    return introductions;
  }
}

/** Postgres's classes 22 and 54 are bad data and exceeded limits. */
export function isCausedByContent(error: unknown): boolean {
  const { code = '' } = error as { code?: string };
  return error instanceof TypeError || error instanceof RangeError || /^(22|54)/.test(code);
}
