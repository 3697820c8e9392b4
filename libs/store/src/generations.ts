import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import type { OperationRow } from './entities.js';

type Counters = Pick<OperationRow, 'generation' | 'revision' | 'lastSequence'>;

const ID_LOCK = 0x11fe0020;

const hashOf = (id: string) => createHash('sha256').update(id).digest('hex');

/** Deleting an operation and starting one with its id take turns, so the second sees the counters of the first. */
export async function lockId(manager: EntityManager, id: string): Promise<void> {
  await manager.query('SELECT pg_advisory_xact_lock($1, hashtext($2))', [ID_LOCK, id]);
}

/**
 * The counters that a new operation begins with. They go on from those of a deleted one with its id, so that no
 * consumer takes a new decision for a repeat, and no service takes a state that it has kept for the current one.
 */
export async function firstCounters(manager: EntityManager, id: string): Promise<Counters> {
  await lockId(manager, id);
  return (await successorOf(manager, id)) ?? { generation: 1, revision: 0, lastSequence: 0 };
}

/** Undefined unless an operation with this id has been deleted. */
export async function successorOf(manager: EntityManager, id: string): Promise<Counters | undefined> {
  const rows = await manager.query<Counters[]>(
    `SELECT generation + 1 AS generation, revision + 1 AS revision, last_sequence AS "lastSequence"
     FROM deleted_operations WHERE id_hash = $1`,
    [hashOf(id)],
  );
  return rows.at(0);
}

export async function keepCounters(manager: EntityManager, head: Counters & { id: string }): Promise<void> {
  await manager.query(
    `INSERT INTO deleted_operations VALUES ($1, $2, $3, $4)
     ON CONFLICT (id_hash) DO UPDATE SET generation = $2, revision = $3, last_sequence = $4`,
    [hashOf(head.id), head.generation, head.revision, head.lastSequence],
  );
}
