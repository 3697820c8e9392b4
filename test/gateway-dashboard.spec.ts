import { describe, expect, it } from '@jest/globals';
import { publishes, servedGateway } from './support/gateway.js';
import { at } from './support/valley.js';

const { api, startValley, listen } = servedGateway();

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
