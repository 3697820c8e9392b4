import { type DataSource, LessThanOrEqual, MoreThan } from 'typeorm';
import type { Decision } from '#domain';
import { DecisionRow } from './entities.js';

const PAGE = 500;
// The first key of the advisory locks that give each operation's outbox to one dispatcher at a time.
const OUTBOX_LOCK = 0x11fe0002;

export class Decisions {
  constructor(private readonly database: DataSource) {}

  /** The next page of decisions after a sequence number. */
  async after(operationId: string, sequence: number): Promise<Decision[]> {
    const where = { operationId, sequence: MoreThan(sequence) };
    const rows = await this.database.manager.find(DecisionRow, { where, order: { sequence: 'ASC' }, take: PAGE });
    return rows.map(({ decision }) => decision as Decision);
  }

  async operationsWithOutbox(): Promise<string[]> {
    const rows = await this.database.query<{ id: string }[]>(
      'SELECT DISTINCT operation_id AS id FROM decisions WHERE NOT relayed',
    );
    return rows.map(({ id }) => id);
  }

  /** Hands the next page of an outbox to `send`, and marks it only once that has succeeded. Returns its length. */
  relay(operationId: string, send: (decisions: Decision[]) => Promise<void>): Promise<number> {
    return this.database.transaction(async (manager) => {
      const [{ locked }] = await manager.query<{ locked: boolean }[]>(
        'SELECT pg_try_advisory_xact_lock($1, hashtext($2)) AS locked',
        [OUTBOX_LOCK, operationId],
      );
      const where = { operationId, relayed: false };
      const rows = locked ? await manager.find(DecisionRow, { where, order: { sequence: 'ASC' }, take: PAGE }) : [];
      if (!rows.length) return 0;
      await send(rows.map(({ decision }) => decision as Decision));
      await manager.update(
        DecisionRow,
        { ...where, sequence: LessThanOrEqual(rows[rows.length - 1].sequence) },
        { relayed: true },
      );
      return rows.length;
    });
  }
}
