import type { MigrationInterface, QueryRunner } from 'typeorm';

const OWNED = ['events', 'plan_versions', 'decisions'];

const references = (action: string) =>
  OWNED.map(
    (table) => `ALTER TABLE ${table} DROP CONSTRAINT ${table}_operation_id_fkey,
      ADD CONSTRAINT ${table}_operation_id_fkey FOREIGN KEY (operation_id) REFERENCES operations ON DELETE ${action};`,
  ).join('\n');

/** An operation can be ended, archived and deleted, and its id used again. */
export class Lifecycle1797900020000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE operations
        ADD stage text NOT NULL DEFAULT 'running',
        ADD ended_at timestamptz,
        ADD generation integer NOT NULL DEFAULT 1;
      CREATE TABLE deleted_operations (
        id_hash text PRIMARY KEY,
        generation integer NOT NULL,
        revision integer NOT NULL,
        last_sequence integer NOT NULL
      );
      ${references('CASCADE')}
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ${references('NO ACTION')}
      DROP TABLE deleted_operations;
      ALTER TABLE operations DROP stage, DROP ended_at, DROP generation;
    `);
  }
}
