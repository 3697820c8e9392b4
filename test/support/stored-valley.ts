import { expect } from '@jest/globals';
import { collectArchive } from '#domain';
import { byId, eventually, rebuild } from './services.js';
import { at, sentEvent } from './valley.js';

/** Checks that the operation of test/fixtures is all there, before any planner has touched it. */
export async function expectStoredValley(store) {
  const { scenario, clock, events, versions, plan } = await collectArchive(await store.archives.read('valley'), 7);
  expect([scenario.demands.length, clock]).toEqual([1, 'events']);
  expect(events.map(({ id }) => id)).toEqual(['fewer', 'again', 'clinic', 'slide', 'pin', 'left', 'more']);
  expect((await store.log.page('valley', 2, 1)).events).toMatchObject([{ specversion: '1.0', author: 'Ayşe' }]);
  expect(versions.flatMap(({ causes }) => causes)).toEqual(['fewer', 'again', 'clinic', 'slide', 'pin', 'left']);
  expect(plan?.dispatches).toMatchObject([
    { id: 'd1', status: 'delayed', load: { kit: 5 } },
    { id: 'd3', status: 'planned', link: 'airlift' },
    { id: 'd2', status: 'planned', pinned: true },
  ]);
  const decisions = await store.decisions.after('valley', 0);
  expect(decisions).toHaveLength(15);
  expect(rebuild(decisions)).toEqual(byId(plan?.dispatches));
}

/** Runs that operation to its end. */
export async function expectValleyRunsOn(store, api) {
  const report = async (...event) =>
    (await api.post('/api/scenarios/valley/events', { ...sentEvent(...event), source: 'field' })).body;
  const waiting = await api.planWhere('valley', ({ version }) => version > 7);
  expect((await api.get('/api/scenarios/valley/plans/8')).body.causes).toEqual(['more']);
  expect(byId(waiting.dispatches).d2).toMatchObject({ pinned: true, load: { kit: 3 } });
  expect(await report('fewer', 1, 'demand.updated', { id: 'kits', quantity: 6 })).toEqual({ accepted: 0, repeated: 1 });
  // Only the stored log knows this demand.
  expect(await report('less', 10, 'demand.updated', { id: "Şile's clinic", quantity: 2 })).toMatchObject({
    accepted: 1,
  });
  await report('end', 48, 'clock.advanced', {});
  await eventually(async () => (await api.get('/api/scenarios/valley/status')).body.nextRelease === null);
  const { body: outcome } = await api.get('/api/scenarios/valley/plans/latest');
  expect(outcome.measures).toMatchObject({ cost: 1200, lateness: 0, unmet: 0 });
  expect(outcome.served).toEqual([
    { demand: 'kits', at: at(12), quantity: 5 },
    { demand: "Şile's clinic", at: at(30), quantity: 2 },
  ]);
  expect(rebuild(await store.decisions.after('valley', 0))).toEqual(byId(outcome.dispatches));
}
