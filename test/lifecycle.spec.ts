import { execFile } from 'node:child_process';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from '@jest/globals';
import { readArchive, writeArchive } from '#formats';
import { Store } from '#store';
import { client, eventually, freshDatabase, launch, query, rebuild } from './support/services.js';
import { at, news, sentEvent, valley, valleyFile } from './support/valley.js';

let server, url, store: Store;
const api = client(() => server.address);

beforeAll(async () => {
  url = await freshDatabase();
  server = await launch(['bin/lifeline', 'serve'], { DATABASE_URL: url, LIFELINE_REPLAN_SECONDS: '1' });
  store = await Store.open(url);
});
afterAll(async () => {
  await store.close();
  expect(await server.stop()).toBe(0);
  expect(server.output()).not.toContain('"level":"error"');
});

/** The valley with a second need a day later, so that one dispatch leaves at 08:00 and another is still to come. */
const twoNeeds = (id, quantity = 10) => ({
  ...valleyFile((scenario) => {
    scenario.demands[0].quantity = quantity;
    scenario.demands.push({ ...scenario.demands[0], id: 'more', due: at(36), earliest: at(36) });
    delete scenario.supplies[0].quantity;
  }),
  id,
});

async function started(id, scenario = twoNeeds(id), clock = 'events') {
  expect((await api.post(`/api/scenarios?clock=${clock}`, scenario)).status).toBe(201);
  const base = `/api/scenarios/${id}`;
  const get = async (rest) => (await api.get(`${base}/${rest}`)).body;
  const settled = async () => {
    await eventually(async () => {
      const { version, replanning, pendingEvents } = await get('status');
      return version && !replanning && !pendingEvents;
    });
    return get('plans/latest');
  };
  const send = (name, hours, type, data?) => api.post(`${base}/events`, sentEvent(name, hours, type, data, id));
  const ask = (action) => api.post(`${base}/${action}`, {});
  await settled();
  return { get, send, ask, settled, remove: (more = '') => api.delete(`${base}?confirm=${id}${more}`) };
}

describe('ending', () => {
  it('cancels what has not left, takes reports from the truck that is out, and can be undone', async () => {
    const { get, send, ask, settled } = await started('end');
    await send('tick', 9, 'clock.advanced');
    const [out, waiting] = (await settled()).dispatches;
    expect([out.status, waiting.status]).toEqual(['released', 'planned']);
    await send('pin', 9, 'dispatch.pinned', { dispatch: waiting.id });

    expect(await ask('end?reason=Handed over')).toMatchObject({
      status: 200,
      body: { stage: 'ended', endedAt: at(9) },
    });
    expect((await ask('end')).status).toBe(200);
    const plan = await settled();
    expect(plan.dispatches).toEqual([out]);
    expect(plan.served).toEqual([{ demand: 'kits', at: at(12), quantity: 10 }]);
    const decisions = await store.decisions.after('end', 0);
    expect(decisions.at(-2)).toMatchObject({
      type: 'lifeline.dispatch.cancelled',
      data: { dispatch: { id: waiting.id } },
    });
    expect(rebuild(decisions)).toEqual({ [out.id]: out });
    expect((await get('shortages')).shortages).toMatchObject([{ demand: 'more', reasons: [{ rule: 'ended' }] }]);
    expect((await get('state')).closures).toEqual([]);
    expect((await get('events')).events.filter(({ type }) => type === 'lifeline.operation.ended')).toMatchObject([
      { data: { reason: 'Handed over' } },
    ]);

    const refused = await send('need', 10, 'demand.updated', { id: 'kits', quantity: 20 });
    expect(refused).toMatchObject({ status: 422, body: { detail: expect.stringContaining('has ended') } });
    expect((await send('tick', 9, 'clock.advanced')).body).toEqual({ accepted: 0, repeated: 1 });
    expect((await send('back', 10, 'operation.resumed', {})).body.detail).toContain('cannot be sent');
    expect((await send('lost', 11, 'dispatch.lost', { dispatch: out.id, load: { kit: 4 } })).status).toBe(202);
    expect(await settled()).toMatchObject({
      dispatches: [{ id: out.id, lost: { kit: 4 } }],
      served: [{ quantity: 6 }],
    });

    expect((await ask('resume')).body).toMatchObject({ stage: 'running', endedAt: null });
    expect((await settled()).measures.unmet).toBe(0);
  });

  it('lets the planner rest on the wall clock', async () => {
    const shift = Date.now() + 3_600_000 - Date.parse(at(0));
    const text = JSON.stringify(twoNeeds('wall')).replace(/2026-03-[^"]+/g, (time) =>
      new Date(Date.parse(time) + shift).toISOString(),
    );
    const { ask, settled } = await started('wall', JSON.parse(text), 'wall');
    expect((await settled()).dispatches).toHaveLength(2);
    await ask('end');
    expect((await settled()).dispatches).toEqual([]);
    expect((await store.operations.find('wall'))?.wakeAt).toBeNull();
  });

  it('warns of a start after the horizon, on the wall clock only', async () => {
    const past = (id) => JSON.parse(JSON.stringify(twoNeeds(id)).replaceAll('2026-03', '2020-03'));
    expect((await api.post('/api/scenarios', past('late'))).body.warning).toContain('2020-03-03T00:00:00Z');
    await api.post('/api/scenarios?clock=events&movingEnd=true', twoNeeds('moving'));
    expect((await api.get('/api/scenarios/moving')).body.planAheadHours).toBe(48);
    expect((await api.post('/api/scenarios?clock=events', past('drill'))).body).toEqual({
      id: 'drill',
      clock: 'events',
    });
  });
});

it('archives only what has ended, refuses its events and its id, and restores it', async () => {
  const { get, send, ask, settled } = await started('old');
  expect(await ask('archive')).toMatchObject({
    status: 409,
    body: { detail: expect.stringContaining('end it first') },
  });
  await ask('end');
  expect((await api.post('/api/scenarios', twoNeeds('old'))).body.detail).toContain('which has ended');
  expect((await ask('archive')).body.stage).toBe('archived');
  expect((await settled()).dispatches).toEqual([]);
  expect((await send('tick', 9, 'clock.advanced')).body.detail).toContain('is archived');
  expect((await api.post('/api/scenarios', twoNeeds('old'))).body.detail).toContain('which is archived');
  expect((await ask('resume')).body.detail).toContain('restore it first');
  expect((await ask('restore')).body.stage).toBe('ended');
  expect((await send('tick', 9, 'clock.advanced')).status).toBe(202);
  expect((await get('status')).endedAt).toBe(at(0));
  expect((await api.post('/api/scenarios/none/end', {})).status).toBe(404);
});

describe('deleting', () => {
  it('works from the command line, with a confirmation', async () => {
    const { settled } = await started('typed');
    const env = { PATH: process.env.PATH, DATABASE_URL: url };
    const operation = (...args) => promisify(execFile)('bin/lifeline', ['operation', ...args], { env });
    await operation('end', 'typed');
    await settled();
    await expect(operation('delete', 'typed')).rejects.toMatchObject({
      code: 2,
      stderr: expect.stringContaining('nothing was deleted'),
    });
    expect((await operation('delete', 'typed', '--confirm', 'typed')).stdout).toContain('typed is deleted');
    expect((await api.get('/api/scenarios/typed')).status).toBe(404);
  });

  it('needs an end and the id, leaves no row, and lets nothing old reach the next operation with that id', async () => {
    const first = await started('again');
    expect((await first.remove()).body.detail).toContain('end it first');
    await first.send('camp', 1, 'node.added', { id: 'camp' });
    await first.send('count', 1, 'stock.counted', { node: 'camp', unit: 'kit', quantity: 0 });
    await first.ask('end');
    await first.settled();
    await Promise.all(['state', 'shortages', 'plans/1', 'plans'].map(first.get));
    const [old, oldScenario] = [await store.decisions.after('again', 0), await store.operations.scenarioOf('again')];
    expect((await api.delete('/api/scenarios/again')).status).toBe(422);
    expect(await first.remove()).toMatchObject({ status: 200, body: { events: 3, undelivered: { decisions: 0 } } });
    expect((await api.get('/api/scenarios/again')).status).toBe(404);
    const owned = await query(
      url,
      `SELECT table_name FROM information_schema.columns WHERE column_name = 'operation_id'`,
    );
    expect(owned.length).toBeGreaterThan(3);
    for (const { table_name: table } of owned)
      expect(await query(url, `SELECT * FROM ${table} WHERE operation_id = 'again'`)).toEqual([]);

    const second = await started('again', twoNeeds('again', 7));
    expect((await second.get('plans/1')).dispatches[0].load).toEqual({ kit: 7 });
    expect(await second.get('state')).toMatchObject({
      generation: 2,
      stage: 'running',
      scenario: { nodes: valley().nodes },
    });
    expect((await second.get('shortages')).shortages).toEqual([]);
    expect((await second.send('count', 1, 'stock.counted', { node: 'camp', unit: 'kit', quantity: 0 })).status).toBe(
      422,
    );
    const event = { ...news('late', 1, 'clock.advanced'), subject: 'again' };
    const { refused } = await store.log.append(oldScenario, [{ sent: event, event }], { allOrNone: true });
    expect(refused.get(0)?.message).toContain('was deleted');
    const fresh = await store.decisions.after('again', 0);
    expect(fresh[0]).toMatchObject({ sequence: old.length + 1, id: `again:${old.length + 1}` });
    expect(Object.values(rebuild([...old, ...fresh]))).toEqual((await second.settled()).dispatches);

    // Its export, whose decisions do not begin at 1, can take its place once more.
    await second.ask('end');
    await second.settled();
    const all = await store.decisions.after('again', 0);
    const file = await writeArchive(await store.archives.read('again'), { gzip: false }).toArray();
    await second.remove();
    await store.archives.restore(readArchive(Readable.from(file)));
    expect(await store.decisions.after('again', 0)).toEqual(all);
    expect(await second.get('status')).toMatchObject({ stage: 'ended', generation: 3, sequence: all.at(-1)?.sequence });
  });

  it('waits for decisions that Kafka lacks, and says what force leaves undelivered', async () => {
    const { ask, settled } = await started('untold');
    await ask('end');
    await settled();
    const { length } = await store.decisions.after('untold', 0);
    await expect(store.lifecycles.delete('untold', { usesKafka: true })).rejects.toThrow(
      `Kafka has yet to get ${length} of`,
    );
    expect(await store.lifecycles.delete('untold', { usesKafka: true, force: true })).toMatchObject({
      undelivered: { decisions: length },
    });

    const told = await started('told');
    await told.ask('end');
    await told.settled();
    const deletion = store.lifecycles.delete('told', { usesKafka: true, waitMs: 120_000 });
    expect(await store.decisions.relay('told', () => Promise.resolve())).toBeGreaterThan(0);
    expect(await deletion).toMatchObject({ undelivered: { decisions: 0, cancellations: false } });
  });
});
