import type { MigrationInterface, QueryRunner } from 'typeorm';

/** A restart reads only the events that still matter. An operation's next step marks the others. */
export class SupersededEvents1797700300000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE events ADD superseded boolean NOT NULL DEFAULT false;
      CREATE INDEX events_standing ON events (operation_id, position) WHERE taken AND NOT superseded;
      DROP INDEX events_introducing;
      CREATE INDEX events_introducing ON events (operation_id, position) WHERE introduces IS NOT NULL;
      DROP INDEX events_once;
      CREATE UNIQUE INDEX events_once ON events (key, operation_id);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE events DROP superseded;
      DROP INDEX events_introducing;
      CREATE INDEX events_introducing ON events (operation_id, introduces) WHERE introduces IS NOT NULL;
      DROP INDEX events_once;
      CREATE UNIQUE INDEX events_once ON events (operation_id, key);
    `);
  }
}
