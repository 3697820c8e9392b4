import { createHash } from 'node:crypto';
import { Any, type DataSource, IsNull, MoreThan, Not } from 'typeorm';
import {
  demandStatedBy,
  EventDesk,
  eventKey,
  formatTime,
  InputError,
  type LifelineEvent,
  type Scenario,
} from '#domain';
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

export class EventLog {
  private readonly desks = new WeakMap<Scenario, EventDesk>();

  constructor(private readonly database: DataSource) {}

  /** Stores the events that are new and possible; with `allOrNone`, only if none is refused. */
  append(scenario: Scenario, submissions: Submission[], { allOrNone }: { allOrNone: boolean }): Promise<Receipt> {
    return this.database.transaction(async (manager) => {
      const operationId = scenario.id;
      const { clock, lastPosition } = await lockOperation(manager, operationId);
      const keys = submissions.map(({ event }) => createHash('sha256').update(eventKey(event)).digest('hex'));
      const stored = await manager.find(EventRow, { where: { operationId, key: Any(keys) }, select: { key: true } });
      const seen = new Set(stored.map(({ key }) => key));
      const stating = submissions.some(({ event }) => event.type === 'lifeline.demand.updated')
        ? await manager.find(EventRow, {
            where: { operationId, statedDemand: Not(IsNull()) },
            select: { statedDemand: true },
          })
        : [];
      const addedDemands = new Set(stating.flatMap(({ statedDemand }) => statedDemand ?? []));
      // A batch that stands or falls as one may state a demand after a change to it.
      if (allOrNone)
        for (const id of submissions.flatMap(({ event }) => demandStatedBy(event) ?? [])) addedDemands.add(id);

      const now = Date.now();
      const refused = new Map<number, InputError>();
      const rows: Partial<EventRow>[] = [];
      submissions.forEach(({ sent, event }, index) => {
        const error = this.objection(scenario, event, addedDemands);
        if (error) refused.set(index, error);
        if (error || seen.has(keys[index])) return;
        seen.add(keys[index]);
        const statedDemand = demandStatedBy(event) ?? null;
        if (statedDemand !== null) addedDemands.add(statedDemand);
        const time = clock === 'wall' && Date.parse(event.time) > now ? formatTime(now) : event.time;
        rows.push({
          operationId,
          position: lastPosition + rows.length + 1,
          key: keys[index],
          sent,
          event: { ...event, time },
          statedDemand,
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

  private objection(
    scenario: Scenario,
    event: LifelineEvent,
    addedDemands: ReadonlySet<string>,
  ): InputError | undefined {
    const desk = this.desks.get(scenario) ?? new EventDesk(scenario);
    this.desks.set(scenario, desk);
    try {
      desk.check(event, addedDemands);
      return undefined;
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  }
}
