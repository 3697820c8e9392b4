import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import lockfile from 'proper-lockfile';
import { Binaries } from './binaries.js';
import { claimCluster, isOpenToOthers, POSTGRES_USER } from './ownership.js';

export interface EmbeddedPostgres {
  url: string;
  stop(): Promise<void>;
}

// After a crash, the folder's lock is taken over once it has gone this long without being renewed.
const STALE_LOCK_MS = 5000;

/** Starts Postgres on a free loopback port, with its data and a random password in a folder. */
export async function startEmbeddedPostgres(folder: string): Promise<EmbeddedPostgres> {
  const cluster = join(folder, 'postgres');
  mkdirSync(folder, { recursive: true });
  claimCluster(cluster);
  const unlock = await lockFolder(folder);
  const binaries = new Binaries();
  const control = (...args: string[]) =>
    binaries.run('pg_ctl', ['-D', pathForPostgres(cluster), '-w', ...args], cluster);
  const release = async () => {
    binaries.dispose();
    await unlock();
  };
  try {
    if (existsSync(cluster)) expectVersion(cluster, await binaries.majorVersion());
    else await createCluster(binaries, folder, cluster);
    // Postgres outlives a process that was killed outright.
    if ((await control('status')).ok) await control('-m', 'fast', 'stop');
    const port = await freePort();
    const options = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=`;
    const { ok, output } = await control('-l', 'server.log', '-o', options, 'start');
    if (!ok) throw new Error(`embedded Postgres did not start; see ${join(cluster, 'server.log')}\n${output}`);
    const password = readFileSync(join(folder, 'password'), 'utf8');
    return {
      url: `postgres://lifeline:${password}@127.0.0.1:${port}/postgres`,
      stop: () => control('-m', 'fast', 'stop').then(release),
    };
  } catch (error) {
    await release();
    throw error;
  }
}

/** Postgres opens only the data of its own major version, and says so only in its log. */
function expectVersion(cluster: string, own: string): void {
  const [file, folder] = [join(cluster, 'PG_VERSION'), dirname(cluster)];
  if (!existsSync(file))
    throw new Error(
      `${cluster} holds no Postgres data (PG_VERSION is missing); restore a backup, or choose another folder with --data`,
    );
  const found = readFileSync(file, 'utf8').trim();
  if (found === own) return;
  throw new Error(
    [
      `${folder} holds data of Postgres ${found}, and this Lifeline has Postgres ${own}. The data is untouched. Do one of these:`,
      `- run "lifeline export" on it with the Lifeline that made it, and "lifeline import" into a new --data folder with this one;`,
      `- start Postgres ${found} on ${cluster}, and set DATABASE_URL (user lifeline, database postgres, password in ${join(folder, 'password')});`,
      `- start afresh in another folder with --data.`,
    ].join('\n'),
  );
}

async function lockFolder(folder: string): Promise<() => Promise<void>> {
  const retries = { retries: 14, factor: 1, minTimeout: 500 };
  try {
    // A machine that slept looks like a stale lock, which is no reason to stop.
    const unlock = await lockfile.lock(folder, {
      lockfilePath: join(folder, 'lock'),
      stale: STALE_LOCK_MS,
      retries,
      onCompromised: () => undefined,
    });
    return () => unlock().catch(() => undefined);
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ELOCKED') throw cause;
    throw new Error(`another Lifeline is using ${folder}; stop it, or choose another folder with --data`, { cause });
  }
}

/** The cluster is made under another name, so that an interrupted first start leaves nothing half made. */
async function createCluster(binaries: Binaries, folder: string, cluster: string): Promise<void> {
  const password = randomBytes(24).toString('hex');
  const [draft, passwordFile] = [`${cluster}.new`, join(binaries.scratch, 'password')];
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { mode: 0o700 });
  for (const path of [passwordFile, join(folder, 'password')]) writeFileSync(path, password, { mode: 0o600 });
  if (POSTGRES_USER) for (const path of [draft, passwordFile]) chownSync(path, POSTGRES_USER.uid, POSTGRES_USER.gid);
  const args = [
    '-D',
    pathForPostgres(draft),
    '-U',
    'lifeline',
    '--pwfile',
    passwordFile,
    '--auth',
    'scram-sha-256',
    '-E',
    'UTF8',
    '--locale',
    'C',
  ];
  const { ok, output } = await binaries.run('initdb', args, draft);
  rmSync(passwordFile);
  if (!ok) throw new Error(`embedded Postgres could not create its data in ${folder}\n${output}`);
  renameSync(draft, cluster);
}

/** `nobody` cannot walk through a private folder such as root's home, but can use the folder it was started in. */
function pathForPostgres(cluster: string): string {
  return POSTGRES_USER && process.platform === 'linux' && !isOpenToOthers(dirname(cluster))
    ? '/proc/self/cwd'
    : cluster;
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
