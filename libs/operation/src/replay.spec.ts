import { describe, expect, it } from '@jest/globals';
import { testPlanner } from '../../../test/support/planner.js';
import { at, news, valley } from '../../../test/support/valley.js';
import { replay } from './replay.js';

const planner = testPlanner();
const run = (events, edit?) => replay(valley(edit), events, { planner, options: { seconds: 0, effort: 2 } });
const close = (id, hours, more = {}) => news(id, hours, 'route.closed', { links: ['highway'], ...more });
const trucksOnly = (count) => (scenario) =>
  (scenario.fleets = [{ ...scenario.fleets[0], count, vehicles: ['Ada', 'Bo'].slice(0, count) }]);
const trips = ({ dispatches }) => dispatches.map(({ depart, arrive, status }) => [depart, arrive, status]);

describe('closures', () => {
  const byBridge = (id, hours) => news(id, hours, 'route.closed', { via: 'river-bridge' });
  const reopen = (hours, data) => news('open', hours, 'route.reopened', data);

  it.each([
    ['news at 08:00 comes before the 08:00 departure', [close('a', 8)], 2000],
    ['a closure that is over by then is ignored', [close('a', 1, { until: at(8) })], 100],
    ['a closure announced for later is avoided', [close('a', 1, { from: at(11) })], 2000],
    [
      'a link closed for two reasons needs both lifted',
      [close('a', 1), byBridge('b', 1), reopen(2, { closure: 'a' })],
      2000,
    ],
    [
      'reopening a link lifts all of its closures',
      [close('a', 1), byBridge('b', 1), reopen(2, { links: ['highway'] })],
      100,
    ],
    [
      'reopening a road lifts its own closures',
      [byBridge('a', 1), byBridge('b', 1), reopen(2, { via: 'river-bridge' })],
      100,
    ],
    ['reopening a road lifts no others', [close('a', 1), reopen(2, { via: 'river-bridge' })], 2000],
    ['a reopening older than its closure lifts nothing', [close('a', 3), reopen(2, { closure: 'a' })], 2000],
    ['a reopening may come first in the same moment', [reopen(3, { closure: 'a' }), close('a', 3)], 100],
  ])('%s', async (_, events, cost) => {
    expect((await run(events)).measures).toMatchObject({ cost, lateness: 0 });
  });

  it("reopening a link lifts the scenario's own closure", async () => {
    expect(
      (await run([reopen(2, { links: ['highway'] })], ({ links }) => (links[0].closed = [{}]))).measures.cost,
    ).toBe(100);
  });
});

describe('a truck under way', () => {
  it('continues if it is told to', async () => {
    expect(trips(await run([close('a', 9, { underway: 'continue' })]))).toEqual([[at(8), at(12), 'released']]);
  });

  it('is past a closure that begins after its hours of driving', async () => {
    expect(trips(await run([close('a', 11)], ({ links }) => (links[0].hours = 3)))).toEqual([
      [at(8), at(12), 'released'],
    ]);
  });

  it('turns back, and is free on reaching its base', async () => {
    const outcome = await run([close('a', 9, { until: at(9.5) })], trucksOnly(1));
    expect(trips(outcome)).toEqual([
      [at(8), at(10), 'recalled'],
      [at(10), at(14), 'released'],
    ]);
    expect(outcome.measures).toMatchObject({ cost: 200, lateness: 20 });
  });

  it('drives on if the closure is lifted before it begins', async () => {
    const events = [close('a', 9, { from: at(11) }), news('b', 9.5, 'route.reopened', { closure: 'a' })];
    expect(trips(await run(events))).toEqual([[at(8), at(12), 'released']]);
  });

  it('waits for a reopening, and is free a trip after it arrives', async () => {
    const events = [
      close('a', 9, { underway: 'wait' }),
      news('b', 15, 'route.reopened', { closure: 'a' }),
      news('c', 15.5, 'demand.updated', { id: 'kits', quantity: 20 }),
    ];
    expect(trips(await run(events, trucksOnly(1)))).toEqual([
      [at(8), at(18), 'delayed'],
      [at(22), at(26), 'released'],
    ]);
  });

  it('is flagged if it waits for good', async () => {
    const outcome = await run([close('a', 9, { underway: 'wait' })], trucksOnly(2));
    expect(outcome).toMatchObject({
      dispatches: [{ arrive: null }],
      flags: [{ kind: 'held-up' }],
      measures: { unmet: 10 },
    });
  });

  it('keeps its hours and its price when the route changes', async () => {
    const outcome = await run([news('a', 9, 'route.changed', { links: ['highway'], hours: 20, costPerVehicle: 900 })]);
    expect(outcome.measures).toMatchObject({ cost: 100, lateness: 0 });
  });

  it('finishes its trip when its fleet is lost', async () => {
    expect((await run([news('a', 9, 'fleet.changed', { fleet: 'trucks', count: 0 })])).measures).toMatchObject({
      cost: 100,
      unmet: 0,
    });
  });
});

describe('fleets', () => {
  const ground = (hours, vehicle, until?) =>
    news(vehicle, hours, 'fleet.changed', { fleet: 'trucks', vehicle, available: false, until });
  const drivers = ({ dispatches }) =>
    dispatches.map(({ depart, manifests }) => [depart, ...manifests.map(({ vehicle }) => vehicle)]);

  it('send another vehicle when one is grounded, and the first to be repaired when all are', async () => {
    expect(drivers(await run([ground(1, 'Ada')], trucksOnly(2)))).toEqual([[at(8), 'Bo']]);
    expect(drivers(await run([ground(1, 'Ada', at(13)), ground(1, 'Bo')], trucksOnly(2)))).toEqual([[at(14), 'Ada']]);
  });

  it('do not count a vehicle twice that is grounded on its trip', async () => {
    const events = [ground(9, 'Ada'), news('more', 9, 'demand.updated', { id: 'kits', quantity: 20 })];
    expect(drivers(await run(events, trucksOnly(2)))).toEqual([
      [at(8), 'Ada'],
      [at(10), 'Bo'],
    ]);
  });

  it('let a lent vehicle finish a trip that outlasts the loan', async () => {
    const events = [news('loan', 1, 'fleet.changed', { fleet: 'trucks', count: 1, until: at(9) })];
    expect(drivers(await run(events, trucksOnly(0)))).toEqual([[at(8), 'trucks-1']]);
  });
});

describe('demands', () => {
  const restate = (id, hours, changes) => news(id, hours, 'demand.updated', { id: 'kits', ...changes });

  it('leave cargo that is no longer needed where it lands, flagged, and at hand for later', async () => {
    const withdrawn = await run([restate('a', 9, { quantity: 0 })], ({ nodes }) => (nodes[1].holdingCostPerDay = 12));
    expect(withdrawn).toMatchObject({
      deliveries: [],
      flags: [{ kind: 'no-need' }, { kind: 'no-room' }],
      measures: { cost: 100 + 10 * 18 },
    });
    const restored = await run([restate('a', 9, { quantity: 0 }), restate('b', 19, { quantity: 10 })]);
    expect(restored).toMatchObject({ served: [{ at: at(20), quantity: 10 }], measures: { cost: 100 } });
  });

  it('are served as last stated', async () => {
    expect(await run([restate('a', 20, { quantity: 4 })])).toMatchObject({
      served: [{ quantity: 4 }],
      measures: { unmet: 0 },
    });
    expect((await run([restate('a', 100, { quantity: 11 })])).measures).toMatchObject({ cost: 100, unmet: 1 });
  });
});

describe('a short window', () => {
  it('still sends a trip that is longer than itself', async () => {
    const outcome = await run([], (scenario) => {
      scenario.time.window = 1;
      scenario.links[0].hours = 12;
    });
    expect(outcome.measures).toMatchObject({ cost: 100, lateness: 0 });
  });

  it('still starts a journey of several legs in time', async () => {
    const outcome = await run([], (scenario) => {
      scenario.time.window = 1;
      scenario.nodes.push({ id: 'pass' });
      scenario.links = [
        { ...scenario.links[0], to: 'pass', hours: 6 },
        { ...scenario.links[0], id: 'descent', from: 'pass', hours: 6 },
      ];
      scenario.fleets[1] = { id: 'local', base: 'pass', vehicleType: 'truck', count: 1 };
    });
    expect(outcome.measures).toMatchObject({ cost: 200, lateness: 0 });
  });
});
