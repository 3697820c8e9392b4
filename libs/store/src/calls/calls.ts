import type { DataSource } from 'typeorm';
import type { Contact, LastTold, Recall, Tick } from '#domain';
import { storable } from '../alerts.js';
import { lockOperation } from '../operations.js';
import { rowKey, saveContacts } from './keyed-rows.js';
import { readOpenRecalls } from './open-recalls.js';
import { acknowledge, readLastTold, recordTicks, type Telling } from './ticks.js';

type Vehicle = Pick<Recall, 'fleet' | 'vehicle'>;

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
  acknowledgeRecall(operationId: string, of: Vehicle, id: string, telling: Telling): Promise<boolean> {
    return this.database.transaction(async (manager) => {
      await lockOperation(manager, operationId);
      const rows = await manager.query<{ recall: Recall; acknowledged: boolean }[]>(
        'SELECT recall, acknowledged FROM recalls WHERE operation_id = $1 AND key = $2',
        [operationId, storable(id)],
      );
      const row = rows.find(({ recall }) => isFor(recall, of));
      if (row && !row.acknowledged) await acknowledge(manager, operationId, row.recall, telling);
      return Boolean(row);
    });
  }
}

const isFor = (recall: Recall, { fleet, vehicle }: Vehicle) => recall.fleet === fleet && recall.vehicle === vehicle;
