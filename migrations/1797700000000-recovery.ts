import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Copies of a service share the work, Kafka messages can be set aside, and operations carry alerts. */
export class Recovery1797700000000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE operations ADD alerts jsonb NOT NULL DEFAULT '{}';
      ALTER TABLE decisions ADD stored_at timestamptz NOT NULL DEFAULT now();
      CREATE TABLE leases (
        member text PRIMARY KEY,
        service text NOT NULL,
        backend integer NOT NULL,
        expires_at timestamptz NOT NULL
      );
      CREATE TABLE siding (
        fingerprint text PRIMARY KEY,
        position bigserial NOT NULL,
        awaits text,
        announced boolean NOT NULL DEFAULT false,
        reason text,
        message text,
        received_at timestamptz NOT NULL DEFAULT now()
      );
      CREATE INDEX siding_waiting ON siding (md5(awaits), position) WHERE awaits IS NOT NULL;
      CREATE INDEX siding_unannounced ON siding (position) WHERE awaits IS NOT NULL AND NOT announced;
      CREATE INDEX siding_unreported ON siding (position) WHERE reason IS NOT NULL;
      CREATE INDEX siding_by_age ON siding (received_at);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE siding, leases;
      ALTER TABLE decisions DROP stored_at;
      ALTER TABLE operations DROP alerts;
    `);
  }
}
