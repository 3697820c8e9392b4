import type { MigrationInterface, QueryRunner } from 'typeorm';

/** The keys that open the driver's page, each for one vehicle. They are secret, so an export leaves them out. */
export class DriverKeys1797900040000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE driver_keys (
        id text PRIMARY KEY,
        hash text NOT NULL UNIQUE,
        operation_id text NOT NULL REFERENCES operations ON DELETE CASCADE,
        fleet text NOT NULL,
        vehicle text NOT NULL,
        operation_time timestamptz NOT NULL,
        created_by text,
        created_at timestamptz NOT NULL DEFAULT now(),
        expires_at timestamptz NOT NULL,
        revoked_at timestamptz,
        last_used_at timestamptz,
        last_refusal json
      );
      CREATE INDEX driver_keys_of_operation ON driver_keys (operation_id);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE driver_keys');
  }
}
