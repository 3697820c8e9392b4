import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { eventKey, type LifelineEvent } from '#domain';
import type { EventRow } from './entities.js';

export type NewEventRow = Omit<EventRow, 'operationId' | 'settledIn'>;

export const storedKey = (event: LifelineEvent) => createHash('sha256').update(eventKey(event)).digest('hex');

// Postgres takes an operation that is newer than its statistics for empty, and given `=` would scan that one's log.
export const BY_KEY = 'operation_id IS NOT DISTINCT FROM $1 AND key = ANY($2)';

/** Those of the keys that an operation's log holds. */
export async function keysAmong(manager: EntityManager, operationId: string, keys: string[]): Promise<Set<string>> {
  const rows = await manager.query<{ key: string }[]>(`SELECT key FROM events WHERE ${BY_KEY}`, [operationId, keys]);
  return new Set(rows.map(({ key }) => key));
}

/** One statement of seven arrays, which costs a fraction of what a parameter for each value does. */
export async function insertEvents(manager: EntityManager, operationId: string, rows: NewEventRow[]): Promise<void> {
  await manager.query(
    `INSERT INTO events (operation_id, position, key, sent, event, introduces, taken, superseded)
     SELECT $1, * FROM unnest($2::int[], $3::text[], $4::json[], $5::json[], $6::text[], $7::bool[], $8::bool[])`,
    [
      operationId,
      rows.map(({ position }) => position),
      rows.map(({ key }) => key),
      rows.map(({ sent }) => JSON.stringify(sent)),
      rows.map(({ event }) => JSON.stringify(event)),
      rows.map(({ introduces }) => introduces),
      rows.map(({ taken }) => taken),
      rows.map(({ superseded }) => superseded),
    ],
  );
}

/** Notes what a step took in, and what no later step needs to read. Most news is both, and is written once. */
export async function markEvents(
  manager: EntityManager,
  operationId: string,
  { taken, superseded = [] }: { taken: number[]; superseded?: LifelineEvent[] },
): Promise<void> {
  if (superseded.length) {
    await manager.query(`UPDATE events SET taken = true, superseded = true WHERE ${BY_KEY}`, [
      operationId,
      superseded.map(storedKey),
    ]);
  }
  if (taken.length) {
    await manager.query('UPDATE events SET taken = true WHERE operation_id = $1 AND position = ANY($2) AND NOT taken', [
      operationId,
      taken,
    ]);
  }
}
