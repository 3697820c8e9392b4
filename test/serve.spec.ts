import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it } from '@jest/globals';
import { scratchFolder } from './support/cli.js';
import { client, eventually, freshDatabase, launch, launchService } from './support/services.js';
import { valleyFile } from './support/valley.js';

// The folder is private, as root's home is, so under root Postgres cannot reach it by its path.
const data = join(scratchFolder().folder, 'my data');
let latest;
const serve = async () =>
  (latest = await launch(['bin/lifeline', 'serve', '--example', '--port', '0', '--data', data], {}));
afterEach(() => latest?.stop());

it('serves the example from embedded Postgres, and keeps its data through a stop and through a crash', async () => {
  const first = await serve();
  expect(first.address).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const [, suggested] = await eventually(() => /-d '(.*)'/.exec(first.output()));
  const page = await fetch(first.address);
  expect(page.headers.get('content-security-policy')).toContain("default-src 'self'");
  const [, script] = /src="\.(\/assets\/.*?\.js)"/.exec(await page.text()) ?? [];
  expect((await fetch(first.address + script, { method: 'HEAD' })).headers.get('content-type')).toContain('javascript');
  expect((await client(first.address).get('/assets/missing.js')).status).toBe(404);
  const { body: operations } = await client(first.address).get('/api/scenarios');
  expect(operations.map(({ id }) => id)).toEqual(['earthquake', 'flood']);
  await client(first.address).planWhere('flood');
  expect((await client(first.address).post('/api/scenarios/flood/events', suggested)).status).toBe(202);
  const plan = await client(first.address).planWhere(
    'flood',
    ({ version, solver }) => version > 1 && solver.path !== 'repair',
  );
  expect(plan.causes).toEqual(['bridge-down']);
  expect(plan.changed).toBeGreaterThan(0);
  await expect(serve()).rejects.toThrow(/another Lifeline is using/);
  expect(await first.stop('SIGINT')).toBe(0);
  expect(existsSync(join(data, 'postgres', 'postmaster.pid'))).toBe(false);

  const second = await serve();
  expect(await client(second.address).planWhere('flood')).toEqual(plan);
  await second.stop('SIGKILL');

  const third = await serve();
  expect(await client(third.address).planWhere('flood')).toEqual(plan);
  expect(await third.stop()).toBe(0);
});

it("moves an exercise's clock, and breaks the earthquake's news once and to its runs alone", async () => {
  const gateway = await launchService('gateway', { DATABASE_URL: await freshDatabase() });
  try {
    const api = client(gateway.address);
    const move = (id, to = '2023-02-06T19:00:00Z') => api.post(`/api/scenarios/${id}/clock`, { to });
    await api.post('/api/scenarios?clock=events', { ...valleyFile(), id: 'earthquake' });
    await api.post('/api/scenarios?clock=wall', valleyFile());
    expect((await api.post('/api/exercises', { exercise: 'earthquake' })).body.id).toBe('earthquake-2');

    expect((await move('earthquake-2')).body).toEqual({ accepted: 2 });
    expect((await move('earthquake-2')).body).toEqual({ accepted: 0 });
    // Seven events of the script are left, and none of them is refused.
    expect((await move('earthquake-2', '2023-02-10T00:00:00Z')).body).toEqual({ accepted: 8 });
    expect((await move('earthquake')).body).toEqual({ accepted: 1 });
    expect((await move('valley')).status).toBe(409);
    expect((await move('earthquake', 'noon')).body.errors).toMatchObject([{ field: 'to' }]);
  } finally {
    await gateway.stop();
  }
});

it('names the setting that keeps a service from starting', async () => {
  await expect(launchService('planner', {})).rejects.toThrow('DATABASE_URL: is required');
  await expect(launchService('gateway', { DATABASE_URL: 'postgres://x', KAFKA_BROKERS: 'kafka' })).rejects.toThrow(
    /KAFKA_BROKERS: .*host:port/,
  );
});
