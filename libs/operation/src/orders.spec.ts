import { describe, expect, it } from '@jest/globals';
import { checkPlan } from '#domain';
import { testPlanner } from '../../../test/support/planner.js';
import { checkedReplay, flagsIn, tripsIn, trucksOnly, twoLegs } from '../../../test/support/relay.js';
import { at, news, valley } from '../../../test/support/valley.js';
import { foldNews } from './fold-news.js';

const run = checkedReplay(testPlanner());
const order = (verb, hours, dispatch, more = {}) => ({
  ...news(`${verb} ${dispatch} ${hours}`, hours, `dispatch.${verb}`, { dispatch, ...more }),
  author: 'Ayla',
});
const close = (hours, link, more = {}) => news(`close ${link}`, hours, 'route.closed', { links: [link], ...more });
const dearer = news('toll', 3, 'route.changed', { links: ['highway'], costPerVehicle: 9000 });
const flight = { link: 'airlift', fleet: 'helicopters', depart: at(10), load: { kit: 5 } };

describe('a pin', () => {
  it('survives news that would have replaced its dispatch, until it is lifted', async () => {
    const outcome = await run([order('pinned', 1, 'd1'), dearer]);
    expect(outcome.dispatches).toMatchObject([{ id: 'd1', link: 'highway', pinned: true }]);
    expect(outcome.flags).toEqual([]);
    expect(tripsIn(await run([order('pinned', 1, 'd1'), dearer, order('unpinned', 5, 'd1')]))).toEqual([
      'airlift 10-12 10 released',
    ]);
  });

  it('brings back a dispatch that a re-plan has just cancelled', async () => {
    expect((await run([dearer, order('pinned', 4, 'd1')])).dispatches).toMatchObject([{ id: 'd1', link: 'highway' }]);
  });

  it('can move a dispatch and change its load', async () => {
    const outcome = await run([order('pinned', 1, 'd1', { depart: at(10), load: { kit: 4 } })]);
    // The pinned kits now come late, so the other truck takes all ten, and they are left over.
    expect(tripsIn(outcome)).toEqual(['highway 8-12 10 released', 'highway 10-14 4 released']);
    expect([outcome.measures.lateness, outcome.deliveries.length]).toEqual([0, 1]);
    expect(outcome.flags).toContainEqual(expect.objectContaining({ kind: 'no-need', node: 'town' }));
  });

  it.each([
    ['link highway is closed', close(3, 'highway')],
    ['fleet trucks has no vehicle free for it', news('e', 3, 'fleet.changed', { fleet: 'trucks', count: 0 })],
    ['3 of kit cannot be at depot in time', news('e', 3, 'stock.counted', { node: 'depot', unit: 'kit', quantity: 7 })],
    ['it would arrive after the last period', news('e', 3, 'route.changed', { links: ['highway'], hours: 40 })],
  ])('is flagged to the end when %s', async (reason, event) => {
    expect(flagsIn(await run([order('pinned', 1, 'd1'), event]), 'pin-broken')).toEqual([
      `dispatch d1, pinned by Ayla, cannot run as ordered: ${reason}`,
    ]);
  });

  it('runs after all if its link reopens in time', async () => {
    const outcome = await run([
      order('pinned', 1, 'd1'),
      close(2, 'highway'),
      dearer,
      news('open', 5, 'route.reopened', { links: ['highway'] }),
    ]);
    expect(outcome).toMatchObject({ dispatches: [{ id: 'd1', pinned: true }], flags: [] });
  });

  it('keeps its vehicle from an earlier trip that would not be back in time', async () => {
    const urgent = news('more', 2, 'demand.updated', {
      id: 'more',
      node: 'town',
      item: 'kit',
      quantity: 10,
      due: at(6),
    });
    const outcome = await run([order('pinned', 1, 'd1'), urgent], (scenario) => (trucksOnly(scenario)[0].count = 1));
    expect(tripsIn(outcome)).toEqual(['highway 8-12 10 released', 'highway 16-20 10 released']);
  });

  it('is held beyond the window', async () => {
    const outcome = await run(
      [order('added', 1, 'late', { ...flight, depart: at(40) })],
      ({ time }) => (time.window = 2),
    );
    expect(tripsIn(outcome)).toContain('airlift 40-42 5 released');
  });

  it.each([
    [order('pinned', 9, 'd1'), 'Ayla pinned dispatch d1, to no effect: it has already left'],
    [order('rejected', 1, 'd77'), 'Ayla rejected dispatch d77, to no effect: no recent plan has it'],
  ])('or a rejection that can do nothing says so', async (event, message) => {
    expect(await run([event])).toMatchObject({ measures: { cost: 100 }, flags: [{ kind: 'not-applied', message }] });
  });
});

describe('a pinned second leg', () => {
  const pin = order('pinned', 1, 'd2');

  it('holds the leg that brings its cargo, even when nobody needs that any more', async () => {
    const outcome = await run([pin, news('gone', 2, 'demand.updated', { id: 'kits', quantity: 0 })], twoLegs);
    expect(outcome.dispatches).toMatchObject([
      { id: 'd1', feeds: ['d2'] },
      { id: 'd2', pinned: true },
    ]);
    expect(flagsIn(outcome, 'no-need')).toHaveLength(1);
  });

  it('gets its cargo another way when that leg is cut', async () => {
    expect(tripsIn(await run([pin, close(2, 'line')], twoLegs))).toEqual([
      'canal 6-10 10 released',
      'lane 10-12 10 released',
    ]);
  });

  it('is flagged when there is no other way, and sends nothing ahead for it', async () => {
    const outcome = await run([pin, close(2, 'line'), close(2, 'canal')], twoLegs);
    expect(flagsIn(outcome, 'pin-broken')).toEqual([
      expect.stringContaining('10 of kit cannot be at junction in time'),
    ]);
    expect(outcome.dispatches).toEqual([]);
  });

  it('leaves the rest of the first leg as it was', async () => {
    const outcome = await run([order('pinned', 1, 'd2', { load: { kit: 10 } })], (scenario) => {
      twoLegs(scenario);
      scenario.demands[0].quantity = 20;
    });
    expect(tripsIn(outcome)).toEqual(['line 6-10 20 released', 'lane 10-12 10 released', 'lane 10-12 10 released']);
    expect(outcome.measures).toMatchObject({ cost: 700, lateness: 0 });
  });

  it('does not take the stock that an earlier dispatch needs', async () => {
    const outcome = await run([order('pinned', 1, 'd3')], (scenario) => {
      twoLegs(scenario);
      scenario.supplies.push({ node: 'junction', unit: 'kit', quantity: 10 });
      scenario.demands.push({ id: 'first', node: 'town', item: 'kit', quantity: 10, due: at(4), earliest: at(4) });
    });
    expect(outcome.dispatches.at(-1)).toMatchObject({ depart: at(10), pinned: true });
    expect(outcome.measures).toMatchObject({ cost: 700, lateness: 0 });
  });

  it('and its first leg, both pinned, are the whole plan', async () => {
    const outcome = await run([pin, order('pinned', 1, 'd1')], twoLegs);
    expect(outcome).toMatchObject({ measures: { cost: 600, lateness: 0 }, versions: [{}, { changed: 2 }] });
  });
});

describe('a dispatcher', () => {
  it('rejects a dispatch, or a fleet on a link for a while', async () => {
    expect(tripsIn(await run([order('rejected', 1, 'd1')], trucksOnly))).toEqual(['highway 10-14 10 released']);
    expect(tripsIn(await run([order('rejected', 1, 'd1', { until: at(14) })], trucksOnly))).toEqual([
      'highway 14-18 10 released',
    ]);
    expect(tripsIn(await run([order('rejected', 1, 'd1'), order('unpinned', 2, 'd1')]))).toEqual([
      'highway 8-12 10 released',
    ]);
  });

  it('adds a dispatch, and the plan drops what that makes needless', async () => {
    const outcome = await run([order('added', 1, 'flight', { ...flight, load: { kit: 10 } })]);
    expect(tripsIn(outcome)).toEqual(['airlift 10-12 10 released']);
    expect(outcome.dispatches[0]).toMatchObject({ id: 'flight', vehicles: 2, pinned: true });
  });

  it('is told when an older order has taken the vehicles', async () => {
    const outcome = await run([
      order('added', 1, 'one', flight),
      order('added', 2, 'two', { ...flight, load: { kit: 6 } }),
    ]);
    expect(flagsIn(outcome, 'pin-broken')).toEqual([
      'dispatch two, added by Ayla, cannot run as ordered: it needs 2 of fleet helicopters, which has 1 free',
    ]);
  });

  it("is backed by the checker against another planner's plan", async () => {
    const plan = await run([]);
    const check = (event) => checkPlan(foldNews(valley(), [event]), plan);
    expect(check(order('rejected', 1, 'd1')).faults).toEqual(['dispatch d1: Ayla has rejected it']);
    expect(check(order('pinned', 1, 'd1', { load: { kit: 9 } })).flags).toMatchObject([{ kind: 'pin-broken' }]);
    expect(check(order('pinned', 1, 'd1')).flags).toEqual([]);
  });
});

describe('in approval mode', () => {
  const approval = (hours, required) => news(`approval ${required}`, hours, 'approval.changed', { required });

  it('nothing leaves unless it is confirmed', async () => {
    expect(await run([approval(0, true)], trucksOnly)).toMatchObject({ dispatches: [], measures: { unmet: 10 } });
    expect((await run([approval(0, true), order('confirmed', 7, 'd1')])).dispatches).toMatchObject([
      { id: 'd1', status: 'released', confirmed: true },
    ]);
  });

  it('what was held back is planned again, and leaves once the mode is off', async () => {
    expect(tripsIn(await run([approval(0, true), approval(11, false)], trucksOnly))).toEqual([
      'highway 12-16 10 released',
    ]);
  });

  it('a pin is no confirmation, and a confirmation does not cover a later change', async () => {
    const events = [approval(0, true), order('confirmed', 1, 'd1'), order('pinned', 2, 'd1', { load: { kit: 9 } })];
    const outcome = await run(events, trucksOnly);
    expect(outcome.dispatches).toEqual([]);
    expect(flagsIn(outcome, 'pin-broken')).toEqual([expect.stringContaining('it was not confirmed in time')]);
  });
});
