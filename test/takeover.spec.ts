import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, expect, it } from '@jest/globals';
import { Store } from '#store';
import { scratchFolder } from './support/cli.js';
import { liveOperation, PERIOD_MS } from './support/live.js';
import { whenOneWaitsForLock } from './support/locks.js';
import { eventually, freshDatabase, launchService, query } from './support/services.js';
import { freeze, isReady, metric, thaw } from './support/topics.js';

const { write } = scratchFolder();
const closure = ['slide', 3, 'route.closed', { links: ['highway'] }] as const;
const failingSolver = () => ({
  LIFELINE_TEST_FAILURE_FILE: write('failure', ''),
  NODE_OPTIONS: `--max-old-space-size=160 --require ${JSON.stringify(resolve('test/support/failing-solver.cjs'))}`,
});
let url, store, planners;

beforeEach(async () => {
  [url, planners] = [await freshDatabase(), []];
  store = await Store.open(url);
});
afterEach(() => Promise.all([store.close(), ...planners.map((planner) => planner.stop('SIGKILL'))]));

async function startPlanner(env = {}) {
  const settings = { LIFELINE_HEALTH_PORT: '0', LIFELINE_REPLAN_SECONDS: '10', LIFELINE_TAKEOVER_SECONDS: '2' };
  const planner = await launchService('planner', { DATABASE_URL: url, ...settings, ...env });
  planners.push(planner);
  await eventually(() => isReady(planner));
  return planner;
}

it('a planner that freezes with the lock of an operation is relieved, and does no harm when it wakes', async () => {
  const sleeper = await startPlanner();
  const operation = await liveOperation(store, 'frozen');
  await operation.planWhere();
  freeze(sleeper);
  await query(url, 'UPDATE operations SET wake_at = now()');
  await whenOneWaitsForLock(
    url,
    () => freeze(sleeper),
    () => thaw(sleeper),
  );
  const told = operation.tell(...closure);
  const relief = await startPlanner();
  await told;
  const plan = await operation.planWhere(({ causes }) => causes.includes('slide'));
  expect(relief.output()).toContain('ended 1 stalled Postgres sessions');

  thaw(sleeper);
  expect(await relief.stop()).toBe(0);
  await operation.tell('tick', 11, 'clock.advanced', {});
  const { version, dispatches } = await operation.planWhere(({ causes }) => causes.includes('tick'));
  expect([plan.version, version]).toEqual([2, 3]);
  expect(dispatches).toEqual(plan.dispatches.map((dispatch) => ({ ...dispatch, status: 'released' })));
});

it('a planner that freezes in a solve, and wakes after another has taken over, writes nothing', async () => {
  const sleeper = await startPlanner(failingSolver());
  const operation = await liveOperation(store, 'fenced');
  await operation.planWhere();
  const switched = write('failure', 'freeze');
  await operation.tell('more', 1, 'demand.updated', { id: 'kits', quantity: 20 });
  await eventually(() => !readFileSync(switched, 'utf8'), 'it to freeze');
  await operation.tell(...closure);
  await startPlanner();
  await operation.planWhere(({ causes }) => causes.includes('slide'));
  await eventually(async () => !(await operation.head()).wakeAt);
  const stored = () => query(url, 'SELECT xmin::text, last_version, last_sequence FROM operations');
  const before = await stored();

  thaw(sleeper);
  await eventually(() => metric(sleeper, 'lifeline_steps_discarded_total'), 'its step to be refused');
  expect(await sleeper.stop()).toBe(0);
  expect(await stored()).toEqual(before);
});

it('two planners share the operations, and one that is stopped hands its share over without a wait', async () => {
  const pair = await Promise.all([0, 1].map(() => startPlanner({ LIFELINE_TAKEOVER_SECONDS: '3600' })));
  const ids = Array.from({ length: 24 }, (_, index) => `shared-${index}`);
  const operations = await Promise.all(ids.map((id) => liveOperation(store, id)));
  for (const operation of operations) await operation.planWhere();
  for (const planner of pair) expect(await metric(planner, 'lifeline_plan_gap_count')).toBeGreaterThan(0);

  expect(await pair[0].stop()).toBe(0);
  for (const operation of operations) await operation.tell(...closure);
  for (const operation of operations) expect((await operation.planWhere(({ version }) => version > 1)).version).toBe(2);
});

it('a wall-clock dispatch is not released by a planner that decided to, but slept through its time', async () => {
  const planner = await startPlanner({ LIFELINE_TAKEOVER_SECONDS: '3600' });
  let tries = 0;
  // On a busy machine the truck may have left before the lock is taken.
  const { operation, first } = await eventually(async () => {
    const started = await liveOperation(store, `overslept-${++tries}`, 'wall');
    await started.planWhere();
    await whenOneWaitsForLock(url, () => freeze(planner));
    const [truck] = (await started.planWhere()).dispatches;
    return truck.status === 'planned' ? { operation: started, first: truck } : thaw(planner);
  });
  await sleep(Date.parse(first.depart) + PERIOD_MS / 2 - Date.now());
  thaw(planner);
  const { dispatches } = await operation.planWhere((plan) => plan.dispatches[0].status === 'released');
  expect(dispatches.map(({ depart }) => depart > first.depart)).toEqual([true]);
  expect(planner.output()).toContain(`Nobody was told in time to send ${first.id}`);
  expect((await operation.head()).alerts['departures-missed']).toBeUndefined();
});

it('a solver that crashes, hangs or runs out of memory leaves a repaired plan and an alert, until it works again', async () => {
  const planner = await startPlanner({ ...failingSolver(), LIFELINE_REPLAN_SECONDS: '2' });
  const causes = { crash: 'a slip in the solver', hang: 'did not stop in time', hoard: 'memory' };
  let operation;
  for (const [failure, cause] of Object.entries(causes)) {
    write('failure', '');
    operation = await liveOperation(store, failure);
    await operation.planWhere();
    write('failure', failure);
    await operation.tell(...closure);
    const { solver, measures, dispatches } = await operation.planWhere(({ version }) => version > 1);
    expect([solver.path, measures.unmet]).toEqual(['repair', 0]);
    expect(new Set(dispatches.map(({ link }) => link))).toEqual(new Set(['airlift']));
    const { alerts, wakeAt } = await operation.head();
    expect([alerts['solver-failed'].message, wakeAt]).toEqual([expect.stringContaining(cause), expect.any(Date)]);
    await eventually(
      () => new RegExp(`${failure}\\W+The solver failed`).test(planner.output()),
      'the alert in the log',
    );
  }
  expect(await metric(planner, 'lifeline_solver_failures_total')).toBeGreaterThanOrEqual(3);
  expect(await metric(planner, 'lifeline_alerts{kind="solver-failed"}')).toBeGreaterThan(0);

  write('failure', '');
  await query(url, 'UPDATE operations SET wake_at = now()');
  await eventually(async () => !(await operation.head()).alerts['solver-failed'], 'the search to be made again');
  expect((await operation.head()).wakeAt).toBeNull();
});

it('a search that gives nothing within a short limit raises the alert too, and is due again', async () => {
  await startPlanner({ ...failingSolver(), LIFELINE_REPLAN_SECONDS: '0.1' });
  write('failure', 'hang');
  const operation = await liveOperation(store, 'overrun');
  expect((await operation.planWhere()).solver.path).toBe('repair');
  const { alerts, wakeAt } = await operation.head();
  expect([Object.keys(alerts), wakeAt]).toEqual([['solver-failed'], expect.any(Date)]);
});

it('an operation that cannot be planned raises an alert, holds up no other, and goes on once it can', async () => {
  const operation = await liveOperation(store, 'damaged');
  await query(url, "UPDATE operations SET progress = '{}'");
  await startPlanner();
  await eventually(async () => (await operation.head()).alerts['planning-failed']);
  await (await liveOperation(store, 'sound')).planWhere();
  await query(url, "UPDATE operations SET progress = NULL WHERE id = 'damaged'");
  await operation.planWhere();
  expect((await operation.head()).alerts).toEqual({});
});
