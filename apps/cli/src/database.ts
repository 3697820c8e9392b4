import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Option } from 'commander';
import { InputError, unknownName } from '#domain';
import type { Store } from '#store';

export const dataFlag = () =>
  new Option('--data <folder>', 'the data of `lifeline serve`, running or not, unless DATABASE_URL is set').default(
    '.lifeline',
  );

/** Lends the database that `serve` would use. A data folder that holds none is refused, unless `create` is set. */
export async function withStore<Result>(
  data: string,
  use: (store: Store) => Promise<Result>,
  { create = false } = {},
): Promise<Result> {
  // Loaded late, because TypeORM would slow the start of every other command.
  const { startEmbeddedPostgres, Store } = await import('#store');
  const lend = (store: Store) => use(store).finally(() => store.close());
  if (process.env.DATABASE_URL) return lend(await Store.open(process.env.DATABASE_URL));
  const folder = resolve(data);
  if (!create && !existsSync(join(folder, 'postgres')))
    throw InputError.at(folder, 'holds no data of Lifeline; name the folder with --data, or set DATABASE_URL');
  const url = runningIn(folder);
  if (url) return lend(await Store.open(url));
  const postgres = await startEmbeddedPostgres(folder);
  return Store.open(postgres.url)
    .then(lend)
    .finally(() => postgres.stop());
}

export async function unknownOperation({ operations }: Store, id: string): Promise<InputError> {
  const ids = (await operations.list()).map((head) => head.id);
  return InputError.at('', unknownName('operation', id, ids));
}

/** The address of the embedded Postgres that runs on a folder, from the file in which it notes its process and port. */
function runningIn(folder: string): string | undefined {
  try {
    const [pid, , , port] = readFileSync(join(folder, 'postgres', 'postmaster.pid'), 'utf8').split('\n');
    process.kill(Number(pid), 0);
    return `postgres://lifeline:${readFileSync(join(folder, 'password'), 'utf8')}@127.0.0.1:${port}/postgres`;
  } catch {
    return undefined;
  }
}
