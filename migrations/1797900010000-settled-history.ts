import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Older history is stored once, and not in every version. An operation settles its own with its next version. */
export class SettledHistory1797900010000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE settled_parts (
        operation_id text NOT NULL REFERENCES operations ON DELETE CASCADE,
        number integer NOT NULL,
        previous integer,
        until double precision NOT NULL,
        part json NOT NULL,
        PRIMARY KEY (operation_id, number)
      );
      CREATE TABLE settled_names (
        operation_id text NOT NULL REFERENCES operations ON DELETE CASCADE,
        key text NOT NULL,
        part integer NOT NULL,
        PRIMARY KEY (key, operation_id)
      );
      ALTER TABLE events ADD settled_in integer;
      CREATE INDEX events_settled ON events (operation_id, settled_in) WHERE settled_in IS NOT NULL;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    const [{ any }] = (await runner.query('SELECT EXISTS (TABLE settled_parts) AS any')) as { any: boolean }[];
    if (any)
      throw new Error('some operations have settled history, which an older version would lose; export them first');
    await runner.query('ALTER TABLE events DROP settled_in; DROP TABLE settled_names, settled_parts');
  }
}
