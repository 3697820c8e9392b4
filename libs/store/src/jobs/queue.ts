import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { WorkerPool } from 'graphile-worker';
import pg from 'pg';
import { isOutage } from '../outage.js';

/** One run of a job; without `run`, its conclusion. */
export interface Ticket {
  job: string;
  run?: number;
}

/** A simulator's time on the queue, from when it joins until it stops or loses Postgres. */
export interface WorkerSession {
  id: string;
  /** False once a ticket may have been taken and lost. Only ending the session frees it. */
  isSound(): boolean;
  end(): Promise<void>;
}

export type Connection = Pick<pg.Pool, 'query'>;

const MIGRATION = { tries: 5, pauseMs: 500 };
const CONNECTIONS = 4;
// Jobs take turns by so many runs, so that a short one need not wait for a long one.
export const RUNS_A_TURN = 16;
// A failed run ends its job, so an attempt is only ever lost to a crash.
const ATTEMPTS = 10_000;

// Loaded late, because most processes never touch the queue.
const graphile = () => import('graphile-worker');

/** The tickets, in graphile-worker. It has connections of its own, so that live planning never waits for one. */
export class Queue {
  readonly pool: pg.Pool;
  private migrated?: Promise<void>;

  constructor(url: string) {
    this.pool = new pg.Pool({
      connectionString: url,
      application_name: 'lifeline',
      max: CONNECTIONS,
      connectionTimeoutMillis: 10_000,
    });
    // A broken connection also fails its query, and is reported there.
    this.pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  }

  async transaction<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    await this.ready();
    const client = await this.pool.connect();
    try {
      await client.query('BEGIN');
      const result = await work(client);
      await client.query('COMMIT');
      client.release();
      return result;
    } catch (error) {
      // Closing the connection rolls back, whatever state it is in.
      client.release(true);
      throw error;
    }
  }

  /** A null among `runs` stands for the conclusion. A ticket that still waits is not doubled. */
  async add(connection: Connection, job: string, runs: (number | null)[]): Promise<void> {
    await connection.query(
      `SELECT count(*) FROM graphile_worker.add_jobs(ARRAY(
         SELECT ('lifeline', json_strip_nulls(json_build_object('job', $1::text, 'run', run)), NULL,
           now() - interval '1 second' + coalesce(run, 0) * interval '1 microsecond', ${ATTEMPTS},
           concat($1::text, '/', run), coalesce(run / ${RUNS_A_TURN}, -1), NULL)::graphile_worker.job_spec
         FROM unnest($2::int[]) AS run))`,
      [job, runs],
    );
  }

  async withdraw(connection: Connection, job: string): Promise<void> {
    await connection.query(
      `SELECT count(*) FROM graphile_worker.complete_jobs(
         ARRAY(SELECT id FROM graphile_worker.jobs WHERE starts_with(key, $1)))`,
      [`${job}/`],
    );
  }

  /** Takes tickets, `workers` at a time. One whose handler throws comes again. */
  async beginSession(
    workers: number,
    handle: (ticket: Ticket) => Promise<void>,
    warn: (message: string) => void,
  ): Promise<WorkerSession> {
    await this.ready();
    let isSound = true;
    const events = new EventEmitter();
    for (const mishap of ['worker:getJob:error', 'pool:fatalError', 'pool:release'])
      events.on(mishap, () => (isSound = false));
    const pool: WorkerPool = (await graphile()).runTaskList(
      {
        concurrency: workers,
        noHandleSignals: true,
        pollInterval: 1000,
        events,
        logger: await loggerOf(warn),
        // Unbatched, a failure to hand a ticket in would be an unhandled rejection.
        // A prepared statement belongs to a session, which a pooler does not keep.
        preset: { worker: { completeJobBatchDelay: 0, failJobBatchDelay: 0, preparedStatements: false } },
      },
      { lifeline: (ticket) => handle(ticket as Ticket) },
      this.pool,
    );
    const ended = pool.promise.catch(() => undefined);
    return {
      id: pool.id,
      isSound: () => isSound,
      async end() {
        await Promise.allSettled([pool.gracefulShutdown(), ended]);
      },
    };
  }

  /** Says that a session is alive, and frees the tickets of all that have been silent for too long. */
  async checkIn(session: string, workers: number, silentSeconds: number): Promise<void> {
    await this.pool.query(
      `WITH seen AS (
         INSERT INTO simulators VALUES ($1, $2, now()) ON CONFLICT (shift) DO UPDATE SET seen_at = now()
       ), gone AS (
         DELETE FROM simulators WHERE shift IN (
           SELECT shift FROM simulators WHERE shift <> $1 AND seen_at < now() - make_interval(secs => $3)
           FOR UPDATE SKIP LOCKED)
       ) SELECT`,
      [session, workers, silentSeconds],
    );
    // Also finds the session that died before its first word, and the one that woke up after it was given up.
    await this.pool.query(
      `SELECT graphile_worker.force_unlock_workers(array_agg(DISTINCT locked_by)) FROM graphile_worker.jobs
       WHERE locked_at < now() - make_interval(secs => $1) AND locked_by NOT IN (SELECT shift FROM simulators)
       HAVING count(*) > 0`,
      [silentSeconds],
    );
  }

  async checkOut(session: string): Promise<void> {
    await this.pool.query('DELETE FROM simulators WHERE shift = $1', [session]);
  }

  close(): Promise<void> {
    return this.pool.end();
  }

  /** On first use, so that a database user who may not create a schema can still do everything else. */
  private ready(): Promise<void> {
    return (this.migrated ??= this.migrate().catch((error: unknown) => {
      this.migrated = undefined;
      throw error;
    }));
  }

  /**
   * It takes several transactions, and behind a pooler no lock outlasts one. Each is safe by itself, so of two
   * processes that collide, one fails and finds the work done on its next try.
   */
  private async migrate(): Promise<void> {
    const { runMigrations } = await graphile();
    for (let tries = 1; ; tries++) {
      try {
        return await runMigrations({ pgPool: this.pool, logger: await loggerOf(() => undefined) });
      } catch (error) {
        if (tries === MIGRATION.tries || isOutage(error)) throw error;
        await sleep(Math.random() * MIGRATION.pauseMs);
      }
    }
  }
}

async function loggerOf(warn: (message: string) => void) {
  const { Logger } = await graphile();
  return new Logger(() => (level, message) => /^(error|warning)$/.test(level) && warn(message));
}
