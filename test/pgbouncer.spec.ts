import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { Jobs, Store } from '#store';
import { onDrill, totalsOf } from './support/experiments.js';
import { liveOperation } from './support/live.js';
import { findPgBouncer, startPgBouncer } from './support/pgbouncer.js';
import { client, eventually, freshDatabase, launchService, query } from './support/services.js';
import { isReady } from './support/topics.js';

// Far fewer than the services have connections.
const SESSIONS = 3;

(process.env.CI || findPgBouncer() ? describe : describe.skip)('behind PgBouncer in transaction mode', () => {
  let direct, pooler, store;
  const services = [];

  beforeAll(async () => {
    direct = await freshDatabase();
    pooler = await startPgBouncer(direct, SESSIONS);
    store = await Store.open(pooler.url);
  });
  afterAll(async () => {
    await Promise.all([store?.close(), ...services.map((service) => service.stop('SIGKILL'))]);
    await pooler?.stop();
  });

  async function start(name) {
    const settings = { LIFELINE_HEALTH_PORT: '0', LIFELINE_SIMULATOR_WORKERS: '1', LIFELINE_SIMULATOR_NICENESS: '0' };
    const service = await launchService(name, { DATABASE_URL: pooler.url, ...settings });
    services.push(service);
    return service;
  }

  it('a lease outlasts the session that renewed it', async () => {
    const lease = store.leases.create('dispatcher', 3600);
    await lease.renew();
    await lease.close();
    const others = 'FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()';
    await query(direct, `SELECT pg_terminate_backend(pid, 60000) ${others}`);
    const { held } = await eventually(() =>
      store.leases.isHeld('dispatcher').then(
        (held) => ({ held }),
        () => false,
      ),
    );
    expect(held).toBe(true);
  });

  it('many processes set the queue up at once, and leave no lock in a session', async () => {
    const copies = Array.from({ length: 2 * SESSIONS }, () => new Jobs(pooler.url));
    try {
      await Promise.all(copies.map(({ queue }) => queue.transaction((connection) => connection.query('SELECT'))));
    } finally {
      await Promise.all(copies.map((jobs) => jobs.close()));
    }
    const locks = `SELECT FROM pg_locks JOIN pg_database ON oid = database
      WHERE locktype = 'advisory' AND datname = current_database()`;
    expect(await query(direct, locks)).toEqual([]);
  });

  it('news is planned for, and each new version is signalled', async () => {
    await start('planner');
    const signalled = [];
    store.signals.on('decisions', (id) => signalled.push(id));
    const operation = await liveOperation(store, 'pooled');
    await operation.planWhere();
    await eventually(() => signalled.pop());
    await operation.tell('slide', 3, 'route.closed', { links: ['highway'] });
    expect((await operation.planWhere(({ causes }) => causes.includes('slide'))).measures.cost).toBe(2000);
    expect(await eventually(() => signalled.pop())).toBe('pooled');
  });

  it('a what-if job is done, and a simulator that cannot use its queue is not ready', async () => {
    const [gateway, simulator] = await Promise.all(['gateway', 'simulator'].map(start));
    const api = client(gateway.address);
    const alternatives = [{ policy: 'replan' }, { policy: 'fixed' }];
    const { id } = (await api.post('/api/experiments', { ...onDrill('turn-back'), alternatives, repeats: 4 })).body;
    await eventually(async () => (await api.get(`/api/experiments/${id}`)).body.state === 'done', 'the job');
    const { body: result } = await api.get(`/api/experiments/${id}/result.json`);
    expect(totalsOf(result)).toEqual({ replan: [2100, 40, 0], fixed: [100, 360, 10] });
    expect(simulator.output()).not.toMatch(/"level":"(warn|error)"/);
    await eventually(() => isReady(simulator));

    await query(direct, 'ALTER TABLE simulators RENAME TO mislaid');
    const problem = async () => (await client(simulator.address).get('/health')).body.detail;
    await eventually(async () => (await problem()) === 'the simulator cannot reach its queue');
  });
});
