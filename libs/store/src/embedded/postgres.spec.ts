import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { scratchFolder } from '../../../../test/support/cli.js';
import { query } from '../../../../test/support/services.js';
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
