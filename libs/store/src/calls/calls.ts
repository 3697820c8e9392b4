import type { DataSource, EntityManager } from 'typeorm';
import {
  afterTick,
  type Contact,
  formatTime,
  type Instruction,
  instructionOf,
  type LastTold,
  type Party,
  type Recall,
  type Tick,
} from '#domain';
import { storable } from '../alerts.js';
import { lockOperation } from '../operations.js';
import { rowKey, saveContacts, saveLastTold } from './keyed-rows.js';
import { alertToRecalls, markAcknowledged, readOpenRecalls, recallId } from './recalls.js';

type Vehicle = Pick<Recall, 'fleet' | 'vehicle'>;

/** Who passed a message on, and when by the operation's clock, in epoch milliseconds. */
interface Telling {
  by?: string;
  now: number;
}

/** An operation's contacts, what each vehicle and place was last told, and its recalls. */
export class Calls {
  constructor(private readonly database: DataSource) {}

  /** With their phone numbers. */
  async contacts(operationId: string): Promise<Contact[]> {
    const sql = 'SELECT contact FROM contacts WHERE operation_id = $1 ORDER BY contact::text';
    return (await this.database.query<{ contact: Contact }[]>(sql, [operationId])).map(({ contact }) => contact);
  }

  /** Each replaces the one before it. One with no name, phone or language removes it. */
  setContacts(operationId: string, contacts: Contact[]): Promise<void> {
    return this.database.transaction(async (manager) => {
      await lockOperation(manager, operationId);
      const sql = 'DELETE FROM contacts WHERE operation_id = $1 AND key = ANY($2)';
      await manager.query(sql, [operationId, contacts.map(rowKey)]);
      await saveContacts(
        manager,
        operationId,
        contacts.filter(({ name, phone, language }) => name || phone || language),
      );
    });
  }

  lastTold(operationId: string): Promise<LastTold[]> {
    return readLastTold(this.database.manager, operationId);
  }

  tick(operationId: string, ticks: Tick[], telling: Telling): Promise<void> {
    return this.database.transaction(async (manager) => {
      await lockOperation(manager, operationId);
      await recordTicks(manager, operationId, ticks, telling);
    });
  }

  /** The recalls that are in force and not acknowledged, oldest first: all, or one vehicle's. */
  async openRecalls(operationId: string, of?: Vehicle): Promise<Recall[]> {
    const recalls = await readOpenRecalls(this.database.manager, operationId);
    return recalls.filter((recall) => !of || isFor(recall, of));
  }

  /**
   * The driver's own word. False if this vehicle never had that recall. One that has been lifted meanwhile still
   * counts as told, so that the call list asks for the driver to be told to go on.
   */
  acknowledgeRecall(operationId: string, { fleet, vehicle }: Vehicle, id: string, telling: Telling): Promise<boolean> {
    return this.database.transaction(async (manager) => {
      await lockOperation(manager, operationId);
      const party = { fleet, vehicle };
      const rows = await manager.query<{ recall: Recall; acknowledged: boolean }[]>(
        'SELECT recall, acknowledged FROM recalls WHERE operation_id = $1 AND key = $2',
        [operationId, storable(id)],
      );
      const row = rows.find(({ recall }) => isFor(recall, party));
      if (!row || row.acknowledged) return Boolean(row);
      const known = (await readLastTold(manager, operationId, [party])).flatMap(({ instructions }) => instructions);
      const withdrawn = known.filter(
        ({ kind, link, time }) => kind !== 'recall' && link && time && recallId(fleet, vehicle, link, time) === id,
      );
      await recordTicks(manager, operationId, [{ party, told: [instructionOf(row.recall)], withdrawn }], telling);
      return true;
    });
  }
}

const isFor = (recall: Recall, { fleet, vehicle }: Vehicle) => recall.fleet === fleet && recall.vehicle === vehicle;

async function readLastTold(manager: EntityManager, operationId: string, parties?: Party[]): Promise<LastTold[]> {
  const rows = await manager.query<{ told: LastTold }[]>(
    'SELECT told FROM last_told WHERE operation_id = $1 AND ($2::text[] IS NULL OR key = ANY($2))',
    [operationId, parties?.map(rowKey) ?? null],
  );
  return rows.map(({ told }) => told);
}

async function recordTicks(manager: EntityManager, operationId: string, ticks: Tick[], { by, now }: Telling) {
  const before = await readLastTold(
    manager,
    operationId,
    ticks.map(({ party }) => party),
  );
  const records = new Map(before.map((told) => [rowKey(told.party), told]));
  for (const tick of ticks) {
    const { party } = tick;
    const instructions = afterTick(records.get(rowKey(party))?.instructions ?? [], tick, now);
    records.set(rowKey(party), { party, instructions, at: formatTime(now), by });
    await markAcknowledged(manager, operationId, recallIds(party, tick.withdrawn), false);
    await markAcknowledged(manager, operationId, recallIds(party, tick.told), true);
  }
  await saveLastTold(manager, operationId, [...records.values()]);
  await alertToRecalls(manager, operationId);
}

function recallIds(party: Party, instructions: Instruction[]): string[] {
  return instructions.flatMap(({ kind, link, time }) =>
    kind === 'recall' && 'fleet' in party && link && time ? recallId(party.fleet, party.vehicle, link, time) : [],
  );
}
