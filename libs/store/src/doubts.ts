import type { DataSource, EntityManager } from 'typeorm';
import type { Doubt } from '#domain';
import { lockOperation } from './operations.js';

/** The doubts that the readings of an operation's feeds have left. */
export class Doubts {
  constructor(private readonly database: DataSource) {}

  of(operationId: string): Promise<Doubt[]> {
    return readDoubts(this.database.manager, operationId);
  }

  /** Moves whenever the doubts do. */
  async revisionOf(operationId: string): Promise<number> {
    const sql = 'SELECT revision FROM feed_doubts WHERE operation_id = $1';
    return (await this.database.query<{ revision: number }[]>(sql, [operationId])).at(0)?.revision ?? 0;
  }

  change(operationId: string, change: (earlier: Doubt[]) => Doubt[]): Promise<void> {
    return this.database.transaction(async (manager) => {
      await lockOperation(manager, operationId);
      const earlier = await readDoubts(manager, operationId);
      const doubts = change(earlier);
      if (JSON.stringify(doubts) !== JSON.stringify(earlier)) await saveDoubts(manager, operationId, doubts);
    });
  }
}

async function readDoubts(manager: EntityManager, operationId: string): Promise<Doubt[]> {
  const sql = 'SELECT doubts FROM feed_doubts WHERE operation_id = $1';
  return (await manager.query<{ doubts: Doubt[] }[]>(sql, [operationId])).at(0)?.doubts ?? [];
}

export async function saveDoubts(manager: EntityManager, operationId: string, doubts: Doubt[]): Promise<void> {
  await manager.query(
    `INSERT INTO feed_doubts (operation_id, doubts) VALUES ($1, $2)
     ON CONFLICT (operation_id) DO UPDATE SET doubts = excluded.doubts, revision = feed_doubts.revision + 1`,
    [operationId, JSON.stringify(doubts)],
  );
}
