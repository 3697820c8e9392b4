import type { MigrationInterface, QueryRunner } from 'typeorm';

/** An operation's page shows only its own experiments. Whose the earlier ones were is not known. */
export class JobOperations1797800110000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`ALTER TABLE jobs ADD operations text[] NOT NULL DEFAULT '{}'`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE jobs DROP operations');
  }
}
