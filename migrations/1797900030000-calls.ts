import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Contacts stay out of the scenario and the event log, which viewers and Kafka's readers see. */
export class Calls1797900030000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    const owned = 'operation_id text NOT NULL REFERENCES operations ON DELETE CASCADE, key text NOT NULL';
    await runner.query(`
      CREATE TABLE contacts (${owned}, contact json NOT NULL, PRIMARY KEY (operation_id, key));
      CREATE TABLE last_told (${owned}, told json NOT NULL, PRIMARY KEY (operation_id, key));
      CREATE TABLE recalls (
        ${owned},
        recall json NOT NULL,
        in_force boolean NOT NULL DEFAULT true,
        acknowledged boolean NOT NULL DEFAULT false,
        PRIMARY KEY (operation_id, key)
      );
      CREATE INDEX recalls_open ON recalls (operation_id) WHERE in_force AND NOT acknowledged;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE contacts, last_told, recalls;
      UPDATE operations SET alerts = alerts - 'recall-unacknowledged';
    `);
  }
}
