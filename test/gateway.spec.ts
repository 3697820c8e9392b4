import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { formatTime } from '#domain';
import { byId, client, freshDatabase, launch, rebuild } from './support/services.js';
import { at, sentEvent, valleyFile } from './support/valley.js';

let server, api;

beforeAll(async () => {
  server = await launch(['bin/lifeline', 'serve'], {
    DATABASE_URL: await freshDatabase(),
    LIFELINE_REPLAN_SECONDS: '10',
  });
  api = client(server.address);
});

afterAll(async () => {
  expect(await server.stop()).toBe(0);
  expect(server.output()).not.toMatch(/ERROR/);
});

async function startValley(id) {
  expect(await api.post('/api/scenarios?clock=events', { ...valleyFile(), id })).toMatchObject({
    status: 201,
    body: { id, clock: 'events' },
  });
  await api.planWhere(id);
  const base = `/api/scenarios/${encodeURIComponent(id)}`;
  const event = (name, hours, type, data?) => sentEvent(name, hours, type, data, id);
  const report = async (name, hours, type, data?) => {
    expect((await api.post(`${base}/events`, event(name, hours, type, data))).status).toBe(202);
    return api.planWhere(id, ({ causes }) => causes.includes(name));
  };
  return { base, event, report };
}

/** Reads server-sent decisions until one passes a test. */
async function listen(path, isLast, headers = {}) {
  const response = await fetch(server.address + path, { headers });
  expect(response.headers.get('content-type')).toMatch(/^text\/event-stream/);
  let text = '';
  for await (const chunk of response.body?.pipeThrough(new TextDecoderStream()) ?? []) {
    text += chunk;
    const decisions = [...text.matchAll(/^id: (\d+)\ndata: (.*)\n\n/gm)].map(([, id, data]) => ({
      ...JSON.parse(data),
      eventId: Number(id),
    }));
    if (decisions.some(isLast)) return decisions;
  }
  throw new Error('the stream ended');
}

const publishes =
  (version) =>
  ({ type, data }) =>
    type === 'lifeline.plan.published' && data.version === version;

describe('the dispatch room', () => {
  it('tells who closed, pinned and counted what, and what each version changed and cost', async () => {
    const { base, event, report } = await startValley('room');
    await api.post(`${base}/events`, { ...event('pin', 1, 'dispatch.pinned', { dispatch: 'd1' }), author: 'Ayla' });
    await api.planWhere('room', ({ dispatches }) => dispatches[0].pinned);
    await report('count', 2, 'stock.counted', { node: 'depot', unit: 'kit', quantity: 30 });
    await report('down', 3, 'route.closed', { via: 'river-bridge', until: at(20) });

    const status = {
      id: 'room',
      now: at(3),
      nextRelease: at(4),
      version: 4,
      pendingEvents: 0,
      replanning: false,
      stale: false,
      approval: false,
    };
    expect((await api.get(`${base}/status`)).body).toMatchObject(status);
    expect((await api.get('/api/operations')).body).toContainEqual(expect.objectContaining(status));
    expect((await api.get(`${base}/state`)).body).toMatchObject({
      ...status,
      closures: [
        { event: { id: 'down', author: 'test' }, links: ['highway'], via: 'river-bridge', from: at(3), until: at(20) },
      ],
      stock: [{ node: 'depot', unit: 'kit', quantity: 30 }],
      orders: [
        {
          dispatch: 'd1',
          kind: 'pinned',
          event: { author: 'Ayla' },
          depart: at(8),
          problem: expect.stringContaining('link highway is closed'),
        },
      ],
    });
    expect((await api.get(`${base}/plans`)).body).toMatchObject([
      { events: [], change: { cost: 100 } },
      { events: [{ type: 'lifeline.dispatch.pinned', author: 'Ayla', data: { dispatch: 'd1' } }] },
      { change: { cost: 0 } },
      { dispatches: { added: 1, changed: 0, cancelled: 1, released: 0 }, change: { cost: 1900 } },
    ]);
    expect((await api.get('/api/scenarios/nowhere/state')).status).toBe(404);
    expect((await listen(`${base}/decisions?after=2`, publishes(4)))[0].sequence).toBe(3);
  });

  it('explains the shortages of the latest version, and measures what would help', async () => {
    const { base, report } = await startValley('why');
    expect((await api.get(`${base}/shortages`)).body).toEqual({ version: 1, shortages: [] });
    await report('fire', 3, 'stock.counted', { node: 'depot', unit: 'kit', quantity: 6 });
    const [quick, whole] = await Promise.all([api.get(`${base}/shortages`), api.get(`${base}/explanation`)]);
    const shortages = [{ demand: 'kits', unmet: 4, reasons: [{ kind: 'no-stock', node: 'depot' }] }];
    expect(quick.body).toMatchObject({ version: 2, shortages });
    expect(whole.body).toMatchObject({
      version: 2,
      shortages,
      bottlenecks: [{ text: 'One more unit of kit at depot', gain: { unmet: 1 } }],
    });
    expect((await api.get('/api/scenarios/nowhere/explanation')).status).toBe(404);
  });

  it('lets an event name what an earlier request added, and adds nothing twice', async () => {
    const { base, event, report } = await startValley('growing');
    const link = { id: 'track', from: 'depot', to: 'camp', mode: 'road', hours: 2 };
    expect((await api.post(`${base}/events`, event('early', 1, 'link.added', link))).status).toBe(422);
    await report('camp', 1, 'node.added', { id: 'camp' });
    await report('track', 1, 'link.added', link);
    expect((await api.post(`${base}/events`, event('track', 1, 'link.added', link))).body).toEqual({
      accepted: 0,
      repeated: 1,
    });
    expect((await api.post(`${base}/events`, event('again', 1, 'link.added', link))).status).toBe(422);
    const plan = await report('run', 1, 'dispatch.added', {
      dispatch: 'run',
      link: 'track',
      fleet: 'trucks',
      depart: at(2),
      load: { kit: 1 },
    });
    expect(plan.dispatches[0]).toMatchObject({ id: 'run', arrive: at(4) });
    expect((await api.get(`${base}/state`)).body.scenario.links).toContainEqual(link);
  });
});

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

describe('bad requests', () => {
  beforeAll(() => startValley('valley'));
  const events = '/api/scenarios/valley/events';

  it.each([
    [
      'an unknown link',
      () => api.post(events, sentEvent('e', 1, 'route.closed', { links: ['hiway'] })),
      422,
      /^data\.links\[0\]: unknown link "hiway".*"highway"/,
    ],
    [
      'an event for another operation',
      () => api.post(events, sentEvent('e', 1, 'clock.advanced', {}, 'other')),
      422,
      /^subject: /,
    ],
    [
      'a mistake in a batch',
      () =>
        api.post(events, [
          sentEvent('a', 1, 'clock.advanced'),
          sentEvent('b', 1, 'fleet.changed', { fleet: 'x', count: 1 }),
        ]),
      422,
      /^\[1\]\.data\.fleet: /,
    ],
    ['broken JSON', () => api.post(events, '{"id": }'), 400, /line 1, column 8/],
    ['a form', () => api.post(events, 'a=b', 'application/x-www-form-urlencoded'), 415, /application\/json/],
    [
      'a misspelt scenario',
      () => api.post('/api/scenarios', { ...valleyFile(), id: 'typo', crossdock: [] }),
      422,
      /nearest known is "crossDock"/,
    ],
    ['an unknown clock', () => api.post('/api/scenarios?clock=sun', valleyFile()), 422, /^clock: /],
    ['a taken id', () => api.post('/api/scenarios', valleyFile()), 409, /already/],
    ['an unknown operation', () => api.get('/api/scenarios/a%00b/plans/latest'), 404, /no operation/],
    ['a version to come', () => api.get('/api/scenarios/valley/plans/99999999999'), 404, /latest is 1/],
    ['a bad page', () => api.get(`${events}?after=-1`), 422, /^after: /],
    ['an unknown route', () => api.get('/api/nothing'), 404, /nothing/],
  ])('%s gets a problem document, and nothing is stored', async (_, request, status, detail) => {
    const answer = await request();
    expect(answer).toMatchObject({
      status,
      body: { status, title: expect.any(String), detail: expect.stringMatching(detail) },
    });
    expect(answer.type).toMatch(/^application\/problem\+json/);
    expect((await api.get(events)).body.events).toEqual([]);
  });
});

it('answers for its health, its metrics and its API', async () => {
  expect((await api.get('/health')).body).toEqual({ status: 'ok', postgres: 'up', kafka: 'not configured' });
  expect(await (await fetch(`${server.address}/metrics`)).text()).toMatch(/^lifeline_solve_seconds_count \d+/m);
  expect(await (await fetch(`${server.address}/api/docs`)).text()).toContain('swagger-ui');
  const { paths } = (await api.get('/api/docs-json')).body;
  expect(paths['/api/scenarios'].post.requestBody.content['application/json'].schema.required).toContain('fleets');
});
