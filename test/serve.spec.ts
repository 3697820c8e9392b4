import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from '@jest/globals';
import { scratchFolder } from './support/cli.js';
import { client, eventually, launch, launchService } from './support/services.js';

// The folder is private, as root's home is, so under root Postgres cannot reach it by its path.
const data = join(scratchFolder().folder, 'my data');
const serve = () =>
  launch(['bin/lifeline', 'serve', '--example', '--port', '0', '--data', data], { LIFELINE_REPLAN_SECONDS: '0.5' });

it('serves the example from embedded Postgres, and keeps its data through a stop and through a crash', async () => {
  const first = await serve();
  expect(first.address).toMatch(/^http:\/\/127\.0\.0\.1:/);
  const [, suggested] = await eventually(() => /-d '(.*)'/.exec(first.output()));
  await client(first.address).planWhere('flood');
  expect((await client(first.address).post('/api/scenarios/flood/events', suggested)).status).toBe(202);
  const plan = await client(first.address).planWhere('flood', ({ version }) => version === 2);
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

it('names the setting that keeps a service from starting', async () => {
  await expect(launchService('planner', {})).rejects.toThrow('DATABASE_URL: is required');
  await expect(launchService('gateway', { DATABASE_URL: 'postgres://x', KAFKA_BROKERS: 'kafka' })).rejects.toThrow(
    /KAFKA_BROKERS: .*host:port/,
  );
});
