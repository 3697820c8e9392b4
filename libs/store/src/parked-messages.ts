import type { DataSource } from 'typeorm';
import { storable } from './alerts.js';

export interface ParkedMessage {
  /** Tells this message from every other, also when it is read again. */
  fingerprint: string;
  message: string;
}

export type Rejection = ParkedMessage & { reason: string };

export type Waiting = ParkedMessage & { awaits: string; receivedAt: Date; lastIntroduction: number };

const PAGE = 500;
const PAGE_BYTES = 16 * 1024 * 1024;
// Where in its log the awaited operation last gained a node, a link or the like.
const LAST_INTRODUCTION = `(SELECT coalesce(max(position), 0) FROM events
  WHERE operation_id = awaits AND introduces IS NOT NULL)`;
const IN_VAIN = `awaits IS NOT NULL AND received_at < now() - make_interval(secs => $1)
  AND NOT EXISTS (SELECT FROM operations WHERE id = awaits)`;

/**
 * Kafka messages that are not in the log, kept off their partition so that it can move on. One waits for its
 * operation, waits for the event that adds what it names, or is rejected. Of a rejection that has been reported only the
 * fingerprint stays.
 */
export class ParkedMessages {
  constructor(private readonly database: DataSource) {}

  /** Those of the fingerprints that are here. */
  async known(fingerprints: string[]): Promise<Set<string>> {
    const rows = await this.database.query<{ fingerprint: string }[]>(
      'SELECT fingerprint FROM siding WHERE fingerprint = ANY($1)',
      [fingerprints],
    );
    return new Set(rows.map(({ fingerprint }) => fingerprint));
  }

  async hold(operationId: string, messages: ParkedMessage[]): Promise<void> {
    await this.database.query(
      `INSERT INTO siding (fingerprint, message, awaits) SELECT *, $3 FROM unnest($1::text[], $2::text[])
       ON CONFLICT DO NOTHING`,
      [...columnsOf(messages), operationId],
    );
  }

  async waitingBytes(): Promise<number> {
    const [{ bytes }] = await this.database.query<{ bytes: string | null }[]>(
      'SELECT sum(octet_length(message)) AS bytes FROM siding WHERE awaits IS NOT NULL',
    );
    return Number(bytes);
  }

  /** The next page of an operation's, as they came, but for those that nothing has been added for since their refusal. */
  worthTrying(operationId: string): Promise<Waiting[]> {
    return this.page(
      `awaits IS NOT NULL AND md5(awaits) = md5($1) AND awaits = $1
       AND (refused_after IS NULL OR refused_after < ${LAST_INTRODUCTION})`,
      [operationId],
    );
  }

  /** Lets them wait on, for an introduction later than the one that they were tried after. */
  async defer(refusals: Rejection[], lastIntroduction: number): Promise<void> {
    if (!refusals.length) return;
    await this.database.query(
      `UPDATE siding SET refusal = given.refusal, refused_after = $3
       FROM unnest($1::text[], $2::text[]) AS given (fingerprint, refusal) WHERE siding.fingerprint = given.fingerprint`,
      [
        refusals.map(({ fingerprint }) => fingerprint),
        refusals.map(({ reason }) => storable(reason)),
        lastIntroduction,
      ],
    );
  }

  /** Makes the refusals final for those that came more than so many seconds ago. Returns how many. */
  async rejectDeferred(seconds: number): Promise<number> {
    const [, count] = await this.database.query<[unknown, number]>(
      `UPDATE siding SET reason = refusal, refusal = NULL, awaits = NULL
       WHERE awaits IS NOT NULL AND received_at < now() - make_interval(secs => $1)
         AND refused_after >= ${LAST_INTRODUCTION}`,
      [seconds],
    );
    return count;
  }

  /** The operations that have started, and for which messages still wait. */
  async awaitedOperations(): Promise<string[]> {
    const rows = await this.database.query<{ id: string }[]>(
      'SELECT id FROM operations WHERE EXISTS (SELECT FROM siding WHERE awaits IS NOT NULL AND md5(awaits) = md5(id))',
    );
    return rows.map(({ id }) => id);
  }

  /** Forgets waiting messages, now that the log has them. */
  async letThrough(messages: ParkedMessage[]): Promise<void> {
    await this.database.query('DELETE FROM siding WHERE fingerprint = ANY($1) AND awaits IS NOT NULL', [
      messages.map(({ fingerprint }) => fingerprint),
    ]);
  }

  /** A message is rejected once, however often this is called. */
  async reject(rejections: Rejection[]): Promise<void> {
    if (!rejections.length) return;
    await this.database.query(
      `INSERT INTO siding (fingerprint, message, reason) SELECT * FROM unnest($1::text[], $2::text[], $3::text[])
       ON CONFLICT (fingerprint) DO UPDATE SET reason = excluded.reason, awaits = NULL WHERE siding.awaits IS NOT NULL`,
      [...columnsOf(rejections), rejections.map(({ reason }) => storable(reason))],
    );
  }

  /** The next page of those that have waited so many seconds in vain, and of which their senders have not been told. */
  unannounced(seconds: number): Promise<Waiting[]> {
    return this.page(`NOT announced AND ${IN_VAIN}`, [seconds]);
  }

  async markAnnounced(messages: ParkedMessage[]): Promise<void> {
    await this.database.query('UPDATE siding SET announced = true WHERE fingerprint = ANY($1)', [
      messages.map(({ fingerprint }) => fingerprint),
    ]);
  }

  /** Gives up on what has waited so many seconds in vain, once its sender has been told. */
  async dropOverdue(seconds: number): Promise<void> {
    await this.database.query(`UPDATE siding SET awaits = NULL, message = NULL WHERE announced AND ${IN_VAIN}`, [
      seconds,
    ]);
  }

  /** The next page of rejections that Kafka does not have yet. */
  unreported(): Promise<Rejection[]> {
    return this.page('reason IS NOT NULL', []);
  }

  async markReported(rejections: Rejection[]): Promise<void> {
    await this.database.query('UPDATE siding SET reason = NULL, message = NULL WHERE fingerprint = ANY($1)', [
      rejections.map(({ fingerprint }) => fingerprint),
    ]);
  }

  async forgetReported(days: number): Promise<void> {
    await this.database.query(
      'DELETE FROM siding WHERE received_at < now() - make_interval(days => $1) AND message IS NULL',
      [days],
    );
  }

  private page<Row>(condition: string, values: unknown[]): Promise<Row[]> {
    return this.database.query(
      `SELECT fingerprint, message, reason, awaits, received_at AS "receivedAt",
         ${LAST_INTRODUCTION} AS "lastIntroduction" FROM (
         SELECT *, sum(octet_length(message)) OVER (ORDER BY position) - octet_length(message) AS before
         FROM siding WHERE ${condition} ORDER BY position LIMIT ${PAGE}) AS page
       WHERE before < ${PAGE_BYTES} ORDER BY position`,
      values,
    );
  }
}

function columnsOf(messages: ParkedMessage[]): string[][] {
  return [messages.map(({ fingerprint }) => fingerprint), messages.map(({ message }) => message)];
}
