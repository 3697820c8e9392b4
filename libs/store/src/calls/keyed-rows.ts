import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { type Contact, type LastTold, partyKey, type Recall } from '#domain';

/** Names may be too long to index. */
export const digest = (text: string) => createHash('sha256').update(text).digest('base64url').slice(0, 22);

export const rowKey = (party: Parameters<typeof partyKey>[0]) => digest(partyKey(party));

function upsertInto<Document>(table: string, column: string, keyOf: (document: Document) => string) {
  return async (manager: EntityManager, operationId: string, documents: readonly Document[]): Promise<void> => {
    const rows = new Map(documents.map((document) => [keyOf(document), JSON.stringify(document)]));
    if (!rows.size) return;
    await manager.query(
      `INSERT INTO ${table} (operation_id, key, ${column}) SELECT $1, * FROM unnest($2::text[], $3::json[])
       ON CONFLICT (operation_id, key) DO UPDATE SET ${column} = excluded.${column}`,
      [operationId, [...rows.keys()], [...rows.values()]],
    );
  };
}

export const saveContacts = upsertInto<Contact>('contacts', 'contact', rowKey);
export const saveLastTold = upsertInto<LastTold>('last_told', 'told', ({ party }) => rowKey(party));
export const saveRecalls = upsertInto<Recall>('recalls', 'recall', ({ id }) => id);
