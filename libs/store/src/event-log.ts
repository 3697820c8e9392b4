import { createHash } from 'node:crypto';
import { Any, type DataSource, IsNull, MoreThan, Not } from 'typeorm';
import { EventDesk, eventKey, formatTime, InputError, introducedBy, type LifelineEvent, type Scenario } from '#domain';
import { EventRow, OperationRow } from './entities.js';
import { insertAll, lockOperation } from './operations.js';
import { signal } from './signals.js';

export interface Submission {
  /** The event as it was sent, and as it was read. */
  sent: object;
  event: LifelineEvent;
}

export interface Receipt {
  accepted: number;
  repeated: number;
  /** By the submission's position. */
  refused: Map<number, InputError>;
}

const NAMED_BY_ANY = ['node', 'link', 'fleet', 'dispatch'];

export class EventLog {
  constructor(private readonly database: DataSource) {}

  /** Stores the events that are new and possible; with `allOrNone`, only if none is refused. */
  append(scenario: Scenario, submissions: Submission[], { allOrNone }: { allOrNone: boolean }): Promise<Receipt> {
    return this.database.transaction(async (manager) => {
      const operationId = scenario.id;
      const { clock, lastPosition } = await lockOperation(manager, operationId);
      const keys = submissions.map(({ event }) => createHash('sha256').update(eventKey(event)).digest('hex'));
      const stored = await manager.find(EventRow, { where: { operationId, key: Any(keys) }, select: { key: true } });
      const seen = new Set(stored.map(({ key }) => key));
      const events = submissions.map(({ event }) => event);
      // There can be very many demands, and only their own updates name them.
      const introduces = events.some(({ type }) => type === 'lifeline.demand.updated')
        ? Not(IsNull())
        : Any(NAMED_BY_ANY);
      const introductions = await manager.find(EventRow, {
        where: { operationId, introduces },
        select: { position: true, event: true },
      });
      const desk = new EventDesk(
        scenario,
        introductions.map(({ event }) => event as LifelineEvent),
      );
      // A batch that stands or falls as one may name a thing before it introduces it.
      if (allOrNone) events.forEach((event, index) => seen.has(keys[index]) || desk.admit(event));

      const now = Date.now();
      const refused = new Map<number, InputError>();
      const rows: Partial<EventRow>[] = [];
      submissions.forEach(({ sent, event }, index) => {
        const error = objection(desk, event);
        if (error) refused.set(index, error);
        if (error || seen.has(keys[index])) return;
        seen.add(keys[index]);
        desk.admit(event);
        const time = clock === 'wall' && Date.parse(event.time) > now ? formatTime(now) : event.time;
        rows.push({
          operationId,
          position: lastPosition + rows.length + 1,
          key: keys[index],
          sent,
          event: { ...event, time },
          introduces: introducedBy(event)?.[0] ?? null,
        });
      });
      if (allOrNone && refused.size) return { accepted: 0, repeated: 0, refused };
      if (rows.length) {
        await insertAll(manager, EventRow, rows);
        await manager.update(OperationRow, operationId, {
          lastPosition: lastPosition + rows.length,
          wakeAt: new Date(0),
        });
        await signal(manager, 'work', operationId);
      }
      return { accepted: rows.length, repeated: submissions.length - rows.length - refused.size, refused };
    });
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
}

function objection(desk: EventDesk, event: LifelineEvent): InputError | undefined {
  try {
    desk.check(event);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
