import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Who may use Lifeline, and the browsers that are signed in as them. */
export class Tokens1797700100000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE tokens (
        id text PRIMARY KEY,
        name text NOT NULL,
        role text NOT NULL,
        hash text NOT NULL UNIQUE,
        created_at timestamptz NOT NULL DEFAULT now(),
        revoked_at timestamptz
      );
      CREATE TABLE sessions (
        hash text PRIMARY KEY,
        token_id text NOT NULL REFERENCES tokens ON DELETE CASCADE,
        expires_at timestamptz NOT NULL
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE sessions, tokens');
  }
}
