import { describe, expect, it } from '@jest/globals';
import { checkPlan } from '#domain';
import { testPlanner } from '../../../test/support/planner.js';
import { checkedReplay, flagsIn, tripsIn, trucksOnly, twoLegs } from '../../../test/support/relay.js';
import { at, news, valley } from '../../../test/support/valley.js';
import { foldNews } from './fold-news.js';

const run = checkedReplay(testPlanner());
const report = (verb, hours, more = {}) =>
  news(`${verb} ${hours}`, hours, `dispatch.${verb}`, { dispatch: 'd1', ...more });
const stock = (verb, hours, quantity?, node = 'depot') =>
  news(`${verb} ${hours}`, hours, `stock.${verb}`, { node, unit: 'kit', quantity });
const tenKits = (scenario) => (trucksOnly(scenario), (scenario.supplies[0].quantity = 10));
const closing = (hours, more) => news('closed', hours, 'route.closed', { links: ['highway'], ...more });

describe('the truck of 08:00, due at 12:00', () => {
  it.each([
    ['leaves on time', [report('departed', 8)], ['highway 8-12 10 released'], 0],
    ['leaves late', [report('departed', 9)], ['highway 8-14 10 delayed'], 20],
    ['leaves early', [report('departed', 4)], ['highway 4-8 10 released'], 0],
    [
      'leaves short',
      [report('departed', 8, { load: { kit: 6 } })],
      ['highway 8-12 6 released', 'highway 8-12 4 released'],
      0,
    ],
    ['is delayed', [report('delayed', 11, { arrive: at(13) })], ['highway 8-14 10 delayed'], 20],
    [
      'is delayed for nobody knows how long',
      [report('delayed', 9)],
      ['highway 8-null 10 delayed', 'highway 10-14 10 released'],
      20,
    ],
    ['arrives early', [report('arrived', 10)], ['highway 8-10 10 arrived'], 0],
    ['is heard to have arrived late', [report('arrived', 15)], ['highway 8-16 10 arrived'], 40],
    ['is lost', [report('lost', 9)], ['highway 8-null 10 lost', 'highway 10-14 10 released'], 20],
    ['is heard at 15:00 to be lost', [report('lost', 15)], ['highway 8-null 10 lost', 'highway 16-20 10 released'], 80],
    [
      'loses three kits',
      [report('lost', 13, { load: { kit: 3 } })],
      ['highway 8-12 10 released', 'highway 14-18 3 released'],
      18,
    ],
    ['turns up again', [report('lost', 9), report('arrived', 10)], ['highway 8-10 10 arrived'], 0],
    [
      'leaves on a closed road',
      [closing(1, { underway: 'continue' }), report('departed', 8)],
      ['highway 8-12 10 released'],
      0,
    ],
    [
      'finds a way round a closure',
      [closing(9, { underway: 'wait' }), report('delayed', 10, { arrive: at(16) })],
      ['highway 8-16 10 delayed'],
      40,
    ],
    [
      'is delayed and then turned back',
      [report('delayed', 9, { arrive: at(14) }), closing(12.5)],
      ['highway 8-18 10 recalled'],
      360,
    ],
  ])('%s', async (_, events, trips, lateness) => {
    const outcome = await run(events, trucksOnly);
    expect(tripsIn(outcome)).toEqual(trips);
    expect(outcome.measures.lateness).toBe(lateness);
  });

  it('does not come home if it is lost, unless only its cargo is', async () => {
    const oneTruck = (scenario) => (trucksOnly(scenario)[0].count = 1);
    expect((await run([report('lost', 9)], oneTruck)).measures.unmet).toBe(10);
    expect(tripsIn(await run([report('lost', 9, { load: { kit: 10 } })], oneTruck))[1]).toBe(
      'highway 16-20 10 released',
    );
  });

  it('may take more than it should carry and than the depot was known to have', async () => {
    const outcome = await run([report('departed', 9, { at: at(8), load: { kit: 12 } })], tenKits);
    expect(flagsIn(outcome, 'stock-mismatch')).toEqual([
      `2 more of kit left depot on 1 Mar 08:00 than it was known to have`,
    ]);
  });

  it('cannot be delayed on a road that it is not on yet', async () => {
    const outcome = await run([report('delayed', 3, { arrive: at(20) })]);
    expect(tripsIn(outcome)).toEqual(['highway 8-12 10 released']);
    expect(flagsIn(outcome, 'not-applied')).toEqual([expect.stringContaining('it has not left yet')]);
  });

  it('is not shown as arrived by a plan that the checker accepts, once it is reported lost', async () => {
    const { faults } = checkPlan(foldNews(valley(), [report('lost', 9)]), await run([]), { nextPeriod: 24 });
    expect(faults).toEqual(['dispatch d1: it was reported lost']);
  });
});

describe('late news of a first leg', () => {
  it('takes back the second leg and the delivery that counted on it', async () => {
    const outcome = await run([report('delayed', 13, { arrive: at(14) })], twoLegs);
    expect(tripsIn(outcome)).toEqual(['line 6-14 10 delayed', 'lane 14-16 10 released']);
    expect(outcome).toMatchObject({ served: [{ at: at(16), quantity: 10 }], measures: { cost: 600, lateness: 40 } });
  });

  it('leaves a second leg that was reported, and flags the books', async () => {
    const outcome = await run([report('departed', 10, { dispatch: 'd2' }), report('lost', 11)], twoLegs);
    expect(tripsIn(outcome)).toEqual(['line 6-null 10 lost', 'lane 10-12 10 released']);
    expect(flagsIn(outcome, 'stock-mismatch')).toHaveLength(1);
  });
});

describe('stock', () => {
  const more = (hours, quantity) => news('more', hours, 'supply.added', { node: 'depot', unit: 'kit', quantity });

  it.each([
    ['is lost in part', [stock('lost', 3, 4)], 4],
    ['is lost altogether', [stock('lost', 3)], 10],
    ['is lost after it has left', [stock('lost', 9, 4)], 0],
    ['is lost beyond what there is, and more comes', [stock('lost', 3, 50), more(4, 7)], 3],
    ['is counted short', [stock('counted', 3, 2)], 8],
    ['is counted, and more comes in the same moment', [stock('counted', 3, 2), more(3, 5)], 3],
    ['comes, and is counted in the same moment', [more(3, 5), stock('counted', 3, 2)], 8],
    ['is found again', [stock('lost', 3), stock('counted', 20, 9)], 1],
    ['is found in the town', [stock('lost', 3), stock('counted', 4, 6, 'town')], 4],
  ])('%s', async (_, events, unmet) => {
    expect((await run(events, tenKits)).measures.unmet).toBe(unmet);
  });

  it('that had no limit has one once it is counted', async () => {
    expect((await run([stock('counted', 3, 7)])).measures.unmet).toBe(3);
  });

  it('that had arrived can be lost while it waits', async () => {
    const outcome = await run([report('arrived', 10), stock('lost', 11, 4, 'town')], tenKits);
    expect(outcome.served).toEqual([{ demand: 'kits', at: at(12), quantity: 6 }]);
  });
});

describe('the network', () => {
  it('gains a node, a link and a fleet, in any order of time', async () => {
    const outcome = await run([
      news('link', 1, 'link.added', {
        id: 'track',
        from: 'farm',
        to: 'town',
        mode: 'road',
        hours: 2,
        costPerVehicle: 7,
      }),
      news('stock', 1, 'supply.added', { node: 'farm', unit: 'kit' }),
      news('fleet', 2, 'fleet.added', { id: 'tractors', base: 'farm', vehicleType: 'truck', count: 1 }),
      news('node', 3, 'node.added', { id: 'farm' }),
    ]);
    expect(tripsIn(outcome)).toEqual(['track 10-12 10 released']);
  });

  it('keeps a new link closed if it crosses a bridge that is down', async () => {
    const bypass = { id: 'bypass', from: 'depot', to: 'town', mode: 'road', hours: 4, via: ['river-bridge'] };
    const events = [news('down', 1, 'route.closed', { via: 'river-bridge' }), news('link', 2, 'link.added', bypass)];
    expect((await run(events)).measures.cost).toBe(2000);
  });

  it("follows a node's storage", async () => {
    const events = [closing(1, { from: at(7) }), news('tent', 1, 'node.changed', { node: 'town', storage: null })];
    expect((await run(events)).measures).toMatchObject({ cost: 100, lateness: 0 });
    expect((await run(events.slice(0, 1))).measures.cost).toBe(2000);
  });

  it("follows a node's gate, for as long as the change holds", async () => {
    const boxed = (scenario) => {
      trucksOnly(scenario);
      scenario.containers = [{ id: 'box', slots: 10 }];
      scenario.vehicleTypes[0].carries = { box: 1 };
    };
    const shut = (hours) =>
      news('crane', hours, 'node.changed', { node: 'town', containersPerPeriod: 0, until: at(16) });
    expect(tripsIn(await run([shut(1)], boxed))).toEqual(['highway 12-16 10 released']);
    expect(flagsIn(await run([shut(9)], boxed), 'no-room')).toHaveLength(1);
  });
});
