import { randomUUID } from 'node:crypto';
import type { DataSource, QueryRunner } from 'typeorm';

export type SharedService = 'planner' | 'dispatcher';

// A pooler's sessions come and go whatever becomes of its clients, so behind one a lease ends only by running out.
const NO_BACKEND = 0;

export class Leases {
  constructor(
    private readonly database: DataSource,
    private readonly isPooled: boolean,
  ) {}

  /** A lease for a new copy of a service. It counts from its first renewal. */
  create(service: SharedService, seconds: number): Lease {
    return new Lease(this.database, service, seconds, this.isPooled);
  }

  async isHeld(service: SharedService): Promise<boolean> {
    return (await holders(this.database, service)).length > 0;
  }
}

/**
 * One copy's word that it is alive. It ends with its connection, so a copy that is killed is relieved at once. That of
 * a silent copy runs out by Postgres's clock, so the copies' clocks need not agree.
 */
export class Lease {
  readonly member = randomUUID();
  /** A connection of its own: the pool may be full of sessions that wait for a frozen copy's lock. */
  private runner?: QueryRunner;

  constructor(
    private readonly database: DataSource,
    private readonly service: SharedService,
    private readonly seconds: number,
    private readonly isPooled: boolean,
  ) {}

  /** Returns the members whose leases hold, this one among them. */
  async renew(): Promise<string[]> {
    await this.query(
      `WITH forgotten AS (DELETE FROM leases WHERE expires_at < now() - interval '1 day' AND member <> $1)
       INSERT INTO leases (member, service, backend, expires_at)
       VALUES ($1, $2, ${this.isPooled ? NO_BACKEND : 'pg_backend_pid()'}, now() + make_interval(secs => $3))
       ON CONFLICT (member) DO UPDATE SET backend = excluded.backend, expires_at = excluded.expires_at`,
      [this.member, this.service, this.seconds],
    );
    return holders(this, this.service);
  }

  async giveUp(): Promise<void> {
    await this.query('DELETE FROM leases WHERE member = $1', [this.member]);
  }

  /**
   * Ends Lifeline's sessions that hold up another while their client has said nothing for a lease's length, which
   * rolls their transactions back. Unlike Postgres's own timeouts, it spares a slow client that is in nobody's way, and
   * catches one that froze halfway through a statement. Returns how many it ended.
   */
  async evictStalled(): Promise<number> {
    const ended = await this.query<unknown[]>(
      `WITH ours AS MATERIALIZED (
         SELECT * FROM pg_stat_activity
         WHERE datname = current_database() AND usename = current_user
           AND application_name = current_setting('application_name'))
       SELECT pg_terminate_backend(pid) FROM ours
       WHERE wait_event_type = 'Client' AND state_change < now() - make_interval(secs => $1)
         AND pid IN (SELECT unnest(pg_blocking_pids(pid)) FROM ours WHERE wait_event_type = 'Lock')`,
      [this.seconds],
    );
    return ended.length;
  }

  async close(): Promise<void> {
    const { runner } = this;
    this.runner = undefined;
    await runner?.release();
  }

  async query<Rows>(sql: string, values: unknown[]): Promise<Rows> {
    if (!this.runner || this.runner.isReleased) this.runner = this.database.createQueryRunner();
    try {
      return (await this.runner.query(sql, values)) as Rows;
    } catch (error) {
      await this.close();
      throw error;
    }
  }
}

async function holders(source: Pick<Lease, 'query'>, service: SharedService): Promise<string[]> {
  const rows = await source.query<{ member: string }[]>(
    `SELECT member FROM leases
     WHERE service = $1 AND expires_at > now()
       AND (backend = ${NO_BACKEND} OR backend IN (SELECT pid FROM pg_stat_activity)) ORDER BY member`,
    [service],
  );
  return rows.map(({ member }) => member);
}
