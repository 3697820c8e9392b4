import { describe, expect, it } from '@jest/globals';
import { formatTime } from '#domain';
import { publishes, servedGateway } from './support/gateway.js';
import { byId, rebuild } from './support/services.js';
import { at, sentEvent, valleyFile } from './support/valley.js';

const { api, startValley, listen } = servedGateway();

describe('an operation on an event-driven clock', () => {
  it('re-plans after a closure, and keeps every version', async () => {
    const { base, report } = await startValley('closure');
    const second = await report('e1', 3, 'route.closed', { links: ['highway'] });
    expect(second).toMatchObject({ version: 2, at: at(3), changed: 2, measures: { cost: 2000 } });
    expect((await api.get(`${base}/plans/1`)).body).toMatchObject({
      version: 1,
      causes: [],
      dispatches: [{ id: 'd1', status: 'planned' }],
    });
    expect((await api.get(`${base}/plans`)).body).toMatchObject([{ version: 1 }, { version: 2, causes: ['e1'] }]);
    expect((await api.get(`${base}/plans/2/diff`)).body).toMatchObject({
      measures: { cost: 1900 },
      added: [{ id: 'd2', link: 'airlift' }],
      cancelled: [{ id: 'd1' }],
      changed: [],
    });
  });

  it('holds the 08:00 departure until the clock has passed 08:00', async () => {
    const { report } = await startValley('punctual');
    expect((await report('t1', 8, 'clock.advanced')).dispatches).toMatchObject([{ id: 'd1', status: 'planned' }]);
    expect((await report('t2', 8.1, 'clock.advanced')).dispatches).toMatchObject([{ id: 'd1', status: 'released' }]);
  });

  it('takes a batch in order of time, counts a repeat once, and pages the log as it was sent', async () => {
    const { base, event } = await startValley('batch');
    const late = { ...event('late', 20, 'clock.advanced'), time: '2026-03-01T23:00:00+03:00', region: 'north' };
    const early = event('early', 3, 'route.closed', { via: 'river-bridge' });
    expect((await api.post(`${base}/events`, [late, early, early], 'application/cloudevents-batch+json')).body).toEqual(
      { accepted: 2, repeated: 1 },
    );
    const { dispatches } = await api.planWhere('batch', ({ causes }) => causes.includes('late'));
    expect(dispatches).toMatchObject([{ link: 'airlift', status: 'released' }]);
    expect((await api.post(`${base}/events`, early)).body).toEqual({ accepted: 0, repeated: 1 });
    expect((await api.get(`${base}/events?limit=1`)).body).toEqual({ events: [late], next: 1 });
    expect((await api.get(`${base}/events?after=1&limit=5000`)).body).toEqual({ events: [early], next: null });
  });

  it('streams decisions live, and resumes after the last one seen', async () => {
    const { base, report } = await startValley('stream');
    const listening = listen(`${base}/decisions`, publishes(2));
    const plan = await report('e1', 9, 'demand.updated', { id: 'kits', quantity: 15 });
    const decisions = await listening;
    expect(rebuild(decisions)).toEqual(byId(plan.dispatches));
    expect(decisions.map(({ eventId }) => eventId)).toEqual([1, 2, 3, 4, 5]);
    expect(await listen(`${base}/decisions`, publishes(2), { 'Last-Event-ID': '2' })).toEqual(decisions.slice(2));
  });

  it('accepts a change to a demand that an earlier event added', async () => {
    const { report } = await startValley('added');
    await report('e1', 1, 'demand.updated', {
      id: 'more',
      node: 'town',
      item: 'kit',
      quantity: 1,
      due: at(30),
      earliest: at(30),
    });
    expect((await report('e2', 2, 'demand.updated', { id: 'more', quantity: 11 })).measures.cost).toBe(300);
  });

  it("treats users' text as text", async () => {
    const id = `İzmir/ğ ?'; DROP TABLE events; --`;
    const { base, report } = await startValley(id);
    expect((await report('x'.repeat(9000), 3, 'route.closed', { via: 'a\\u0000 "b"' })).changed).toBe(0);
    expect((await api.get(base)).body.id).toBe(id);
  });
});

describe('an operation on the wall clock', () => {
  const startAt = (id, start, due) => {
    const scenario = valleyFile((draft) => {
      draft.time = { start: formatTime(start), periodMinutes: 2 / 60, periods: 300 };
      draft.links = [{ ...draft.links[0], hours: 1 / 3600 }];
      draft.demands[0] = { ...draft.demands[0], earliest: formatTime(due), due: formatTime(due) };
    });
    return api.post('/api/scenarios', { ...scenario, id });
  };

  it('releases a dispatch when its time comes, and not before', async () => {
    await startAt('wall', Date.now(), Date.now() + 8000);
    const decisions = await listen(
      '/api/scenarios/wall/decisions',
      ({ type }) => type === 'lifeline.dispatch.released',
    );
    const release = decisions.find(({ type }) => type === 'lifeline.dispatch.released');
    expect(decisions[0].type).toBe('lifeline.dispatch.planned');
    expect(Date.parse(release.time)).toBeGreaterThanOrEqual(Date.parse(release.data.dispatch.depart));
    expect(Date.now()).toBeGreaterThanOrEqual(Date.parse(release.time));
  });

  it('plans nothing in the past, and takes a future time for now', async () => {
    const began = Date.now();
    await startAt('begun', began - 60_000, began - 30_000);
    expect(Date.parse((await api.planWhere('begun')).dispatches[0].depart)).toBeGreaterThanOrEqual(began);
    await api.post('/api/scenarios/begun/events', {
      ...sentEvent('soon', 0, 'clock.advanced', {}, 'begun'),
      time: '2999-01-01T00:00:00Z',
    });
    await api.planWhere('begun', ({ version }) => version > 1);
    for (const version of (await api.get('/api/scenarios/begun/plans')).body)
      expect(Date.parse(version.at)).toBeLessThanOrEqual(Date.now());
  });
});
