import type { JobStatus } from '#domain';
import { type Connection, RUNS_A_TURN } from './queue.js';

const MOST_LISTED = 200;

/** One job; or the newest, among them all that are open. */
export async function statusesOf(connection: Connection, id?: string): Promise<JobStatus[]> {
  const { rows } = await connection.query<Omit<JobStatus, 'createdAt'> & { createdAt: Date }>(STATUSES, [id]);
  return rows.map((row) => ({ ...row, createdAt: row.createdAt.toISOString() }));
}

// Jobs take turns, so one ends when every open job has had as many turns as it needs.
const STATUSES = `
  WITH open AS (
    SELECT runs, finished_runs, spent_seconds / nullif(finished_runs, 0) AS pace FROM jobs
    WHERE state IN ('queued', 'running')
  ), listed AS (
    SELECT id, name, kind, operations, state, runs, finished_runs, error, created_at FROM jobs WHERE id = $1 OR $1 IS NULL
    ORDER BY state IN ('queued', 'running') DESC, created_at DESC LIMIT ${MOST_LISTED}
  )
  SELECT id, name, kind, operations, state, runs, finished_runs AS "finishedRuns",
    CASE WHEN state = 'running' AND finished_runs > 0 THEN ceil(
      (SELECT sum(pace * greatest(0, least(open.runs, ceil(listed.runs / ${RUNS_A_TURN}.0) * ${RUNS_A_TURN})
         - open.finished_runs)) FROM open) / (SELECT sum(workers) FROM simulators)
    ) END AS "secondsLeft",
    created_at AS "createdAt", error
  FROM listed ORDER BY created_at DESC`;
