import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Long work for the simulators. The queue itself has a schema of its own, which graphile-worker migrates. */
export class Jobs1797700200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE jobs (
        id uuid PRIMARY KEY,
        name text NOT NULL,
        kind text NOT NULL,
        runs integer NOT NULL,
        description json,
        state text NOT NULL DEFAULT 'queued' CHECK (state IN ('queued', 'running', 'done', 'cancelled', 'failed')),
        finished_runs integer NOT NULL DEFAULT 0,
        spent_seconds double precision NOT NULL DEFAULT 0,
        error text,
        created_at timestamptz NOT NULL DEFAULT now(),
        result bytea,
        html bytea,
        csv bytea
      );
      CREATE TABLE job_runs (
        job_id uuid NOT NULL REFERENCES jobs ON DELETE CASCADE,
        position integer NOT NULL,
        part json NOT NULL,
        PRIMARY KEY (job_id, position)
      );
      CREATE TABLE simulators (
        shift text PRIMARY KEY,
        workers integer NOT NULL,
        seen_at timestamptz NOT NULL
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE simulators, job_runs, jobs; DROP SCHEMA IF EXISTS graphile_worker CASCADE');
  }
}
