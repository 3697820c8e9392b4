import type { MigrationInterface, QueryRunner } from 'typeorm';

/** What an operation's feeds have left in doubt. A skipped entry makes no event, so the log cannot tell. */
export class Doubts1797800100000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE feed_doubts (
        operation_id text PRIMARY KEY REFERENCES operations ON DELETE CASCADE,
        revision integer NOT NULL DEFAULT 1,
        doubts json NOT NULL
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE feed_doubts');
  }
}
