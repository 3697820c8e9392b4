import { type DataSource, MoreThan } from 'typeorm';
import { type Decision, someOf } from '#domain';
import { changeAlerts, newAlerts } from './alerts.js';
import { DecisionRow } from './entities.js';
import type { OperationHead } from './operations.js';

const PAGE = 500;

export class Decisions {
  constructor(private readonly database: DataSource) {}

  /** The next page of decisions after a sequence number. */
  async after(operationId: string, sequence: number): Promise<Decision[]> {
    const where = { operationId, sequence: MoreThan(sequence) };
    const rows = await this.database.manager.find(DecisionRow, { where, order: { sequence: 'ASC' }, take: PAGE });
    return rows.map(({ decision }) => decision as Decision);
  }

  /** Each operation with decisions that Kafka lacks: how many, and how long the oldest has waited. */
  outboxes(): Promise<{ id: string; length: number; seconds: number }[]> {
    return this.database.query(
      `SELECT operation_id AS id, count(*)::integer AS length,
         extract(epoch FROM now() - min(stored_at))::float AS seconds
       FROM decisions WHERE NOT relayed GROUP BY operation_id ORDER BY seconds DESC`,
    );
  }

  /**
   * Hands the next page of an outbox to `send`, and marks it only once that has succeeded. Returns its length.
   * It takes no lock: every page begins right after decisions that Kafka has, so two senders can repeat one another,
   * but neither can be the first to send a decision before the one that precedes it.
   */
  async relay(operationId: string, send: (decisions: Decision[]) => Promise<void>): Promise<number> {
    const { manager } = this.database;
    const where = { operationId, relayed: false };
    const rows = await manager.find(DecisionRow, { where, order: { sequence: 'ASC' }, take: PAGE });
    if (!rows.length) return 0;
    await send(rows.map(({ decision }) => decision as Decision));
    // If earlier decisions have been put back meanwhile, these have to follow them once more.
    await manager.query(
      `UPDATE decisions SET relayed = true WHERE operation_id = $1 AND NOT relayed AND sequence <= $3
       AND NOT EXISTS (SELECT FROM decisions WHERE operation_id = $1 AND NOT relayed AND sequence < $2)`,
      [operationId, rows[0].sequence, rows[rows.length - 1].sequence],
    );
    return rows.length;
  }

  /**
   * Notes where the partitions of the decisions' topic end. Expiry moves no end, so one that has moved back means that
   * Kafka has lost messages, and all that were sent go back into the outbox. Returns how many did.
   */
  async requeueIfLost(askEnds: () => Promise<number[]>): Promise<number> {
    // In this order, the ends from Kafka are never the older ones.
    const [{ ends: noted }] = await this.database.query<{ ends: string[] }[]>('SELECT ends FROM decision_topic');
    const ends = await askEnds();
    if (ends.join() === noted.join()) return 0;
    const isLost = noted.some((end, partition) => Number(end) > (ends[partition] ?? 0));
    const [{ count }] = await this.database.query<{ count: number }[]>(
      `WITH noted AS (UPDATE decision_topic SET ends = $2 WHERE ends = $1 RETURNING 1),
         requeued AS (
           UPDATE decisions SET relayed = false, resent = true, stored_at = now()
           WHERE $3 AND EXISTS (TABLE noted) AND relayed AND NOT imported RETURNING 1)
       SELECT count(*)::integer FROM requeued`,
      [noted, ends, isLost],
    );
    return count;
  }

  /** Raises an alert where a release on the wall clock has waited so long in the outbox. Returns the new alerts. */
  async alertToUntoldReleases(seconds: number): Promise<{ id: string; message: string }[]> {
    const rows = await this.database.query<(Pick<OperationHead, 'id' | 'alerts'> & { releases: Decision[] })[]>(
      `SELECT id, alerts, json_agg(decision ORDER BY sequence) AS releases
       FROM decisions JOIN operations ON id = operation_id
       WHERE NOT relayed AND NOT resent AND clock = 'wall' AND stored_at < now() - make_interval(secs => $1)
         AND decision::text LIKE '%"type":"lifeline.dispatch.released"%'
       GROUP BY id`,
      [seconds],
    );
    const raised = [];
    for (const { id, alerts, releases } of rows) {
      const ids = releases.flatMap(({ type, data }) => (type === 'lifeline.dispatch.released' ? data.dispatch.id : []));
      const message = `The release of ${someOf(ids)} did not reach Kafka in time. Find out whether the vehicles left, and report it.`;
      if (!newAlerts({ alerts }, { 'releases-untold': message })['releases-untold']) continue;
      await changeAlerts(this.database.manager, id, { 'releases-untold': message });
      raised.push({ id, message });
    }
    return raised;
  }
}
