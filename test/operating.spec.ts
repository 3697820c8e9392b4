import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { MIGRATIONS } from '#migrations';
import { cableTo } from './support/cable.js';
import { ask, open } from './support/http.js';
import { client, eventually, freshDatabase, launch, launchService, query } from './support/services.js';
import { sentEvent, valleyFile } from './support/valley.js';

const SERVICES = ['gateway', 'planner', 'dispatcher', 'simulator'];
const EVENTS = '/api/scenarios/valley/events';
const FUTURE = "INSERT INTO migrations (timestamp, name) VALUES (9999999999999, 'Future9999999999999')";

const healthBecomes = (address, status) =>
  eventually(async () => {
    const answer = await client(address).get('/health');
    return answer.status === status && answer.body;
  }, `/health to answer ${status}`);

/** All of a service's output but the line that says where it is running. */
const logOf = (service) =>
  service
    .output()
    .split('\n')
    .filter((line) => line && !/^The \w+ is running/.test(line))
    .map((line) => JSON.parse(line));

describe('four services that start at once on an empty database', () => {
  let database, services;
  beforeAll(async () => {
    database = await freshDatabase();
    const settings = { DATABASE_URL: database, LIFELINE_HEALTH_PORT: '0', LIFELINE_COLOUR: 'red' };
    services = await Promise.all(SERVICES.map((name) => launchService(name, settings)));
  });
  afterAll(() => Promise.all(services.map((service) => service.stop('SIGKILL'))));

  it('migrate it once, and all become ready', async () => {
    for (const { address } of services) await healthBecomes(address, 200);
    const executed = await query(database, 'SELECT name FROM migrations ORDER BY id');
    expect(executed).toEqual(MIGRATIONS.map(({ name }) => ({ name })));
  });

  it('are no longer ready once a newer version has migrated it, and do not start again', async () => {
    await query(database, FUTURE);
    for (const { address } of services) expect((await healthBecomes(address, 503)).detail).toContain('newer Lifeline');
    await expect(launchService('dispatcher', { DATABASE_URL: database })).rejects.toThrow(/^exit 1: .*newer Lifeline/);
  });

  it('stop on SIGTERM with exit 0, and have logged nothing but JSON', async () => {
    expect(await Promise.all(services.map((service) => service.stop()))).toEqual([0, 0, 0, 0]);
    for (const [index, service] of SERVICES.entries()) {
      const entry = (level, message) => expect.objectContaining({ time: expect.any(String), level, service, message });
      const log = logOf(services[index]);
      expect(log).toContainEqual(entry('warn', expect.stringContaining('unknown setting "LIFELINE_COLOUR"')));
      expect(log).toContainEqual(entry('info', 'Stopping'));
      expect(log.filter(({ level }) => level === 'error')).toEqual([]);
    }
  });
});

describe('one process for all', () => {
  let database, cable, server, api;
  beforeAll(async () => {
    cable = await cableTo((database = await freshDatabase()));
    server = await launch(['bin/lifeline', 'serve'], { DATABASE_URL: cable.url });
    api = client(server.address);
    await api.post('/api/scenarios?clock=events', valleyFile());
    await api.planWhere('valley');
  });
  afterAll(() => server.stop('SIGKILL'));

  it('says so while Postgres is away, takes no event that it cannot store, and recovers', async () => {
    const closure = sentEvent('closure', 1, 'route.closed', { links: ['highway'] });
    cable.freeze();
    const [, metrics] = await Promise.all([healthBecomes(server.address, 503), ask(`${server.address}/metrics`)]);
    expect(metrics.text).toMatch(/^lifeline_pending_events nan$/im);
    cable.cut();
    expect((await healthBecomes(server.address, 503)).detail).toContain('Postgres does not answer');
    for (const { status, headers } of [
      await api.post(EVENTS, closure),
      await api.get(EVENTS),
      await api.get('/api/experiments'),
    ])
      expect([status, headers.get('retry-after')]).toEqual([503, '1']);
    expect((await ask(`${server.address}/metrics`)).status).toBe(200);
    cable.mend();
    await healthBecomes(server.address, 200);
    await eventually(async () => (await api.post(EVENTS, closure)).status === 202);
    await api.planWhere('valley', ({ causes }) => causes.includes('closure'));
    expect(server.output()).not.toContain(new URL(database).password);
  });

  it('on SIGTERM ends its streams, turns new requests away, and finishes the one under way', async () => {
    const stream = await open(`${server.address}/api/scenarios/valley/decisions`);
    const body = JSON.stringify(sentEvent('last', 2, 'clock.advanced'));
    const headers = { 'content-type': 'application/json', 'content-length': body.length, expect: '100-continue' };
    const underWay = request(server.address + EVENTS, { method: 'POST', headers, agent: false });
    await once(underWay, 'continue');
    const stopped = server.stop();
    // This rejects if the stream is cut rather than ended.
    await text(stream);
    expect(await api.get('/health')).toMatchObject({ status: 503, body: { detail: 'The service is stopping.' } });
    expect((await once(underWay.end(body), 'response'))[0].resume().statusCode).toBe(202);
    expect(await stopped).toBe(0);
    expect(await query(database, "SELECT position FROM events WHERE sent->>'id' = 'last'")).toHaveLength(1);
  });

  it('exits 2 at a wrong setting of the gateway, with its name', async () => {
    await expect(
      launch(['bin/lifeline', 'serve'], { DATABASE_URL: database, LIFELINE_FEEDS: 'none.json' }),
    ).rejects.toThrow(/^exit 2: LIFELINE_FEEDS \(none.json\): cannot be read \(ENOENT\)\n$/);
  });
});
