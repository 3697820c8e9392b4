import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePorts } from '../../scripts/kafka/broker.js';

export const findPgBouncer = () => ['pgbouncer', '/usr/sbin/pgbouncer'].find((path) => !spawnSync(path, ['-V']).error);

/** PgBouncer in transaction mode, before the server of a database. Returns the database's address through it. */
export async function startPgBouncer(database, sessions) {
  const url = new URL(database);
  const [port] = await freePorts(1);
  const folder = mkdtempSync(join(tmpdir(), 'lifeline-pgbouncer-'));
  chmodSync(folder, 0o711);
  writeFileSync(join(folder, 'users'), `"${url.username}" "${url.password}"\n`);
  // Round robin gives a client another session for nearly every transaction, as a busy pooler does.
  const settings = `[databases]
* = host=127.0.0.1 port=${url.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = ${join(folder, 'users')}
pool_mode = transaction
default_pool_size = ${sessions}
server_round_robin = 1
`;
  writeFileSync(join(folder, 'pgbouncer.ini'), settings);
  // It refuses to run as root.
  const user = process.getuid?.() === 0 ? ['-u', 'nobody'] : [];
  const child = spawn(findPgBouncer() ?? 'pgbouncer', [...user, join(folder, 'pgbouncer.ini')]);
  const exited = once(child, 'exit').finally(() => rmSync(folder, { recursive: true }));
  let log = '';
  await new Promise((resolve, reject) => {
    child.stderr.on('data', (chunk) => (log += chunk).includes('process up') && resolve());
    exited.then(() => reject(new Error(`PgBouncer did not start:\n${log}`)), reject);
  });
  url.port = String(port);
  return { url: url.href, stop: () => child.kill() && exited };
}
