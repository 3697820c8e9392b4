import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** One Postgres for a whole run, in which each test file makes its own database. */
export default async function startPostgres() {
  const { startEmbeddedPostgres } = await import('../../dist/libs/store/src/embedded/postgres.js');
  const folder = mkdtempSync(join(tmpdir(), 'lifeline-test-'));
  const postgres = await startEmbeddedPostgres(folder);
  process.env.TEST_DATABASE_URL = postgres.url;
  globalThis.stopPostgres = () => postgres.stop().then(() => rmSync(folder, { recursive: true, force: true }));
}
