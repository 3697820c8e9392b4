import { execFileSync } from 'node:child_process';
import { chownSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { startEmbeddedPostgres, Store } from '#store';
import { scratchFolder } from './support/cli.js';
import { client, eventually, launch, query } from './support/services.js';
import { valleyFile } from './support/valley.js';

let postgres;
afterAll(() => postgres.stop());
const { folder } = scratchFolder();
const cluster = join(folder, 'postgres');
beforeAll(async () => (postgres = await startEmbeddedPostgres(folder)));

it('embedded Postgres listens on loopback alone, and has a private password of its own', async () => {
  const sql = "SELECT current_setting('listen_addresses') AS tcp, current_setting('unix_socket_directories') AS unix";
  expect(await query(postgres.url, sql)).toEqual([{ tcp: '127.0.0.1', unix: '' }]);
  const { password } = new URL(postgres.url);
  expect(password).toMatch(/^[\da-f]{48}$/);
  expect(password).not.toBe(new URL(String(process.env.TEST_DATABASE_URL)).password);
  expect(statSync(join(folder, 'password')).mode & 0o077).toBe(0);
  await expect(query(postgres.url.replace(password, 'password'), sql)).rejects.toThrow('authentication failed');
});

describe('a Postgres that asks for TLS', () => {
  const trusting = (name) => `${postgres.url}?sslmode=verify-full&sslrootcert=${join(cluster, name)}.crt`;

  beforeAll(async () => {
    const selfSigned =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -addext subjectAltName=IP:127.0.0.1';
    for (const name of ['server', 'stranger']) {
      const args = `${selfSigned} -subj /CN=${name} -keyout ${name}.key -out ${name}.crt`.split(' ');
      execFileSync('openssl', args, { cwd: cluster, stdio: 'pipe' });
    }
    const { uid, gid } = statSync(cluster);
    for (const name of ['server.key', 'server.crt']) chownSync(join(cluster, name), uid, gid);
    const rules = join(cluster, 'pg_hba.conf');
    writeFileSync(rules, readFileSync(rules, 'utf8').replace(/^host /gm, 'hostssl '));
    await query(postgres.url, 'ALTER SYSTEM SET ssl = on');
    await query(postgres.url, 'SELECT pg_reload_conf()');
    await eventually(() =>
      query(postgres.url, 'SELECT').then(
        () => false,
        () => true,
      ),
    );
  });

  it('serves every connection of the services', async () => {
    const server = await launch(['bin/lifeline', 'serve'], { DATABASE_URL: trusting('server') });
    try {
      const api = client(server.address);
      await api.post('/api/scenarios?clock=events', valleyFile());
      await api.planWhere('valley');
      expect((await api.get('/api/experiments')).body).toEqual([]);
      // Signals and the job queue have connections of their own, and would fail without a word.
      await eventually(async () => {
        const sql = 'SELECT query FROM pg_stat_activity JOIN pg_stat_ssl USING (pid) WHERE ssl';
        const last = JSON.stringify(await query(trusting('server'), sql));
        return last.includes('LISTEN lifeline_work') && last.includes('jobs');
      });
    } finally {
      expect(await server.stop()).toBe(0);
    }
    expect(server.output()).not.toContain('"level":"error"');
  });

  it.each([
    ['without TLS', () => postgres.url, /no encryption/],
    ['with an unknown certificate', () => `${postgres.url}?sslmode=verify-full`, /self-signed/],
    ["with another authority's certificate", () => trusting('stranger'), /self-signed/],
    ['under another name', () => trusting('server').replace('127.0.0.1', 'localhost'), /does not match/],
  ])('is not used %s', async (_, url, cause) => {
    await expect(Store.open(url())).rejects.toThrow(cause);
  });
});

it('TLS, once asked for, is not given up for a server that lacks it', async () => {
  await expect(Store.open(`${process.env.TEST_DATABASE_URL}?sslmode=verify-full`)).rejects.toThrow(
    /does not support SSL/,
  );
});
