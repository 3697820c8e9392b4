import { chmodSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { scratchFolder } from '../../../../test/support/cli.js';
import { query } from '../../../../test/support/services.js';
import { Binaries } from './binaries.js';
import { startEmbeddedPostgres } from './postgres.js';

const { folder } = scratchFolder();

async function ask(name, sql) {
  const postgres = await startEmbeddedPostgres(join(folder, name));
  return query(postgres.url, sql).finally(() => postgres.stop());
}

it('starts from a plain copy of its folder, which under root has lost its owner', async () => {
  await ask('data', 'CREATE TABLE depots AS SELECT 7 AS trucks');
  cpSync(join(folder, 'data'), join(folder, 'backup'), { recursive: true });
  expect(await ask('backup', 'TABLE depots')).toEqual([{ trucks: 7 }]);
});

it('says what to do with the data of another Postgres version, and leaves it as it is', async () => {
  await ask('older', 'CREATE TABLE depots AS SELECT 7 AS trucks');
  const file = join(folder, 'older', 'postgres', 'PG_VERSION');
  const own = readFileSync(file, 'utf8');
  writeFileSync(file, '15\n');
  await expect(ask('older', 'SELECT')).rejects.toThrow(
    new RegExp(
      `older holds data of Postgres 15, and this Lifeline has Postgres ${own.trim()}.*lifeline export.*DATABASE_URL`,
      's',
    ),
  );
  writeFileSync(file, own);
  expect(await ask('older', 'TABLE depots')).toEqual([{ trucks: 7 }]);
});

it('does not wait for a server that keeps the output of pg_ctl open, as it always does on Windows', async () => {
  chmodSync(folder, 0o711);
  const [postgres, binaries] = [await startEmbeddedPostgres(join(folder, 'open')), new Binaries()];
  const cluster = join(folder, 'open', 'postgres');
  try {
    // Without a log file the server inherits the output here too.
    const restarted = await binaries.run('pg_ctl', ['-D', cluster, '-w', 'restart'], cluster);
    expect(restarted).toEqual({ ok: true, output: expect.stringContaining('server started') });
  } finally {
    binaries.dispose();
    await postgres.stop();
  }
});
