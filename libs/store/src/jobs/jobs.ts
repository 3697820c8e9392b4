import { randomUUID } from 'node:crypto';
import type { JobStatus } from '#domain';
import { type Connection, Queue, type Ticket } from './queue.js';
import { statusesOf } from './status.js';

export const MOST_OPEN_JOBS = 50;
const ADMISSION_LOCK = 0x11fe0006;
const OPEN = `state IN ('queued', 'running')`;

export class QueueFull extends Error {
  constructor() {
    super(`${MOST_OPEN_JOBS} experiments are waiting or running already; wait for one, or cancel one.`);
  }
}

export type JobFile = 'result' | 'html' | 'csv';
type Description = Pick<JobStatus, 'name' | 'kind' | 'runs'>;

const isId = (id: string) => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(id);
const storable = (text: string) => text.replaceAll('\0', '\ufffd');

/** Long work that simulators share. A job and its tickets always change in one transaction. */
export class Jobs {
  readonly queue: Queue;

  constructor(url: string) {
    this.queue = new Queue(url);
  }

  async add(description: Description, operations: string[] = []): Promise<string> {
    const [id, { name, kind, runs }] = [randomUUID(), description];
    await this.queue.transaction(async (connection) => {
      await makeRoom(connection);
      await connection.query(
        'INSERT INTO jobs (id, name, kind, runs, operations, description) VALUES ($1, $2, $3, $4, $5, $6)',
        [...[id, storable(name), kind, runs, operations], JSON.stringify(description)],
      );
      await this.queueTheRest(connection, id);
    });
    return id;
  }

  /** Newest first. */
  list(): Promise<JobStatus[]> {
    return statusesOf(this.queue.pool);
  }

  async status(id: string): Promise<JobStatus | undefined> {
    return isId(id) ? (await statusesOf(this.queue.pool, id)).at(0) : undefined;
  }

  async file(id: string, file: JobFile): Promise<Buffer | undefined> {
    const [row] = await this.rows<{ bytes: Buffer | null }>(`SELECT ${file} AS bytes FROM jobs WHERE id = $1`, id);
    return row?.bytes ?? undefined;
  }

  /** Ends an open job, with the reason if it failed. Its finished runs are kept. */
  async stop(id: string, error?: string): Promise<void> {
    await this.queue.transaction(async (connection) => {
      const values = [id, error === undefined ? 'cancelled' : 'failed', error && storable(error)];
      const stopped = await connection.query(
        `UPDATE jobs SET state = $2, error = $3 WHERE id = $1 AND ${OPEN}`,
        values,
      );
      if (stopped.rowCount) await this.queue.withdraw(connection, id);
    });
  }

  async resume(id: string): Promise<void> {
    await this.queue.transaction(async (connection) => {
      await makeRoom(connection, id);
      const { rowCount } = await connection.query(
        `UPDATE jobs SET state = 'queued', error = NULL WHERE id = $1 AND state IN ('cancelled', 'failed')`,
        [id],
      );
      if (rowCount) await this.queueTheRest(connection, id);
    });
  }

  async remove(id: string): Promise<void> {
    await this.queue.transaction(async (connection) => {
      await connection.query('DELETE FROM jobs WHERE id = $1', [id]);
      await this.queue.withdraw(connection, id);
    });
  }

  /** Whether a ticket's work is still wanted. If so, its job now counts as running. */
  async begin({ job, run }: Ticket): Promise<boolean> {
    const wanted = await this.rows(
      `UPDATE jobs SET state = 'running' WHERE id = $1 AND ${OPEN}
       AND NOT EXISTS (SELECT FROM job_runs WHERE job_id = $1 AND position = $2) RETURNING id`,
      job,
      run,
    );
    return wanted.length > 0;
  }

  async openAmong(ids: string[]): Promise<string[]> {
    const open = await this.rows<{ id: string }>(`SELECT id FROM jobs WHERE id = ANY($1) AND ${OPEN}`, ids);
    return open.map(({ id }) => id);
  }

  /** What `add` was given. Undefined once the job is done. */
  async description<Given extends Description>(id: string): Promise<Given | undefined> {
    const [row] = await this.rows<{ description: Given | null }>('SELECT description FROM jobs WHERE id = $1', id);
    return row?.description ?? undefined;
  }

  /** Keeps a finished run, once however often it was made. The last one queues the conclusion. */
  async record(job: string, run: number, part: unknown, seconds: number): Promise<void> {
    await this.queue.transaction(async (connection) => {
      const { rows } = await connection.query<{ complete: boolean }>(
        `WITH job AS (SELECT id FROM jobs WHERE id = $1 AND state <> 'done' FOR NO KEY UPDATE),
           kept AS (INSERT INTO job_runs SELECT id, $2, $3 FROM job ON CONFLICT DO NOTHING RETURNING job_id)
         UPDATE jobs SET finished_runs = finished_runs + 1, spent_seconds = spent_seconds + $4
         FROM kept WHERE id = job_id RETURNING finished_runs = runs AS complete`,
        [job, run, JSON.stringify(part), seconds],
      );
      if (rows[0]?.complete) await this.queue.add(connection, job, [null]);
    });
  }

  /** Gives up a ticket that was taken, so that another simulator has it at once. */
  async putBack({ job, run }: Ticket): Promise<void> {
    await this.queue.add(this.queue.pool, job, [run ?? null]);
  }

  async parts(id: string): Promise<unknown[]> {
    const runs = await this.rows<{ part: unknown }>(
      'SELECT part FROM job_runs WHERE job_id = $1 ORDER BY position',
      id,
    );
    return runs.map(({ part }) => part);
  }

  /** The files take the place of the description and the runs. */
  async finish(id: string, { result, html, csv }: Record<JobFile, Uint8Array>): Promise<void> {
    await this.rows(
      `WITH done AS (
         UPDATE jobs SET state = 'done', description = NULL, result = $2, html = $3, csv = $4
         WHERE id = $1 AND ${OPEN} RETURNING id
       ) DELETE FROM job_runs USING done WHERE job_id = done.id`,
      ...[id, result, html, csv],
    );
  }

  close(): Promise<void> {
    return this.queue.close();
  }

  private async queueTheRest(connection: Connection, id: string): Promise<void> {
    const { rows } = await connection.query<{ run: number }>(
      `SELECT generate_series(0, runs - 1) AS run FROM jobs WHERE id = $1
       EXCEPT SELECT position FROM job_runs WHERE job_id = $1`,
      [id],
    );
    await this.queue.add(connection, id, rows.length ? rows.map(({ run }) => run) : [null]);
  }

  private async rows<Row extends object>(sql: string, ...values: unknown[]): Promise<Row[]> {
    return (await this.queue.pool.query<Row>(sql, values)).rows;
  }
}

/** Throws unless there is room for one more open job. The room is held until the transaction ends. */
async function makeRoom(connection: Connection, but?: string): Promise<void> {
  await connection.query('SELECT pg_advisory_xact_lock($1)', [ADMISSION_LOCK]);
  const { rowCount } = await connection.query(`SELECT FROM jobs WHERE ${OPEN} AND id IS DISTINCT FROM $1`, [but]);
  if ((rowCount ?? 0) >= MOST_OPEN_JOBS) throw new QueueFull();
}
