import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Operations1797552000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE operations (
        id text PRIMARY KEY,
        clock text NOT NULL,
        scenario json NOT NULL,
        progress json,
        revision integer NOT NULL DEFAULT 0,
        last_position integer NOT NULL DEFAULT 0,
        last_version integer NOT NULL DEFAULT 0,
        last_sequence integer NOT NULL DEFAULT 0,
        wake_at timestamptz,
        created_at timestamptz NOT NULL DEFAULT now()
      );

      CREATE TABLE events (
        operation_id text NOT NULL REFERENCES operations,
        position integer NOT NULL,
        key text NOT NULL,
        sent json NOT NULL,
        event json NOT NULL,
        stated_demand text,
        taken boolean NOT NULL DEFAULT false,
        PRIMARY KEY (operation_id, position)
      );
      CREATE UNIQUE INDEX events_once ON events (operation_id, key);
      CREATE INDEX events_stating_demands ON events (operation_id) WHERE stated_demand IS NOT NULL;
      CREATE INDEX events_pending ON events (operation_id, position) WHERE NOT taken;

      CREATE TABLE plan_versions (
        operation_id text NOT NULL REFERENCES operations,
        version integer NOT NULL,
        log_position integer NOT NULL,
        summary json NOT NULL,
        plan json NOT NULL,
        PRIMARY KEY (operation_id, version)
      );

      CREATE TABLE decisions (
        operation_id text NOT NULL REFERENCES operations,
        sequence integer NOT NULL,
        decision json NOT NULL,
        relayed boolean NOT NULL DEFAULT false,
        PRIMARY KEY (operation_id, sequence)
      );
      CREATE INDEX decisions_outbox ON decisions (operation_id, sequence) WHERE NOT relayed;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE decisions, plan_versions, events, operations');
  }
}
