import { describe, expect, it } from '@jest/globals';
import { checkPlan, decide, EventValidator, readScenario, tripsOf } from '#domain';
import { testPlanner } from '../../../test/support/planner.js';
import { checkedReplay, flagsIn, trucksOnly } from '../../../test/support/relay.js';
import { tourRun } from '../../../test/support/tour-run.js';
import { at, news, valley } from '../../../test/support/valley.js';
import { evolve } from './evolve.js';
import { foldNews } from './fold-news.js';
import { dispatchesOf } from './operation.js';
import { stateOf } from './state.js';

const planner = testPlanner();
const run = checkedReplay(planner);
const hour = (time) => time && (Date.parse(time) - Date.parse(at(0))) / 3_600_000;
const lines = ({ dispatches }) =>
  dispatches.map(
    ({ id, depart, arrive, load, lost, found, status }) =>
      `${id} ${hour(depart)}-${hour(arrive)} ${load.kit ?? 0}${lost ? `-${lost.kit}` : ''}${found ? `+${found.kit}` : ''} ${status}`,
  );
const report = (verb, hours, truck?, more = {}) =>
  news(`${verb} ${hours} ${truck}`, hours, `dispatch.${verb}`, {
    dispatch: 'd1',
    ...(truck && { vehicle: `trucks-${truck}` }),
    ...more,
  });
const receipt = (hours, truck, received?, damaged?, more = {}) =>
  report('arrived', hours, truck, {
    ...(received !== undefined && { received: { kit: received } }),
    ...(damaged && { damaged: { kit: damaged } }),
    ...more,
  });

/** Three of four trucks leave at 08:00 with ten kits each, and are due at 12:00. */
function convoy(scenario) {
  trucksOnly(scenario)[0].count = 4;
  scenario.demands[0].quantity = 30;
  scenario.supplies[0].quantity = 100;
  scenario.links[0].costPerDispatch = 7;
}

describe('one truck of three', () => {
  it.each([
    [
      'is late',
      [report('delayed', 11, 2, { arrive: at(13) })],
      ['d1 8-12 20 released', 'd1/trucks-2 8-14 10 delayed'],
      20,
    ],
    [
      'is held by a blocked road, and the fourth stands in',
      [report('delayed', 9, 2), report('arrived', 12)],
      ['d1 8-12 20 arrived', 'd1/trucks-2 8-null 10 delayed', 'd2 10-14 10 released'],
      20,
    ],
    [
      'is heard to be lost after its cargo was taken as handed out',
      [report('lost', 13, 1)],
      ['d1 8-12 20 released', 'd1/trucks-1 8-null 10 lost', 'd2 14-18 10 released'],
      60,
    ],
    [
      'turns back',
      [report('delayed', 9, 3, { turnedBack: true }), report('arrived', 10, 3)],
      ['d1 8-12 20 released', 'd1/trucks-3 8-10 10 recalled', 'd2 10-14 10 released'],
      20,
    ],
    [
      'goes on after all',
      [report('delayed', 8.5, 3, { turnedBack: true }), report('delayed', 9, 3, { turnedBack: false, arrive: at(12) })],
      ['d1 8-12 20 released', 'd1/trucks-3 8-12 10 released'],
      0,
    ],
    [
      'is reported under the id that it was given',
      [report('delayed', 9, 2), report('arrived', 9.5, undefined, { dispatch: 'd1/trucks-2' })],
      ['d1 8-12 20 released', 'd1/trucks-2 8-10 10 arrived'],
      0,
    ],
    [
      'shares a delay of the whole, unless it has news of its own',
      [
        report('departed', 8.2, 1, { at: at(8) }),
        report('arrived', 10, 2),
        report('delayed', 11, 0, { arrive: at(14) }),
      ],
      ['d1 8-14 10 delayed', 'd1/trucks-2 8-10 10 arrived', 'd1/trucks-1 8-14 10 delayed'],
      40,
    ],
    [
      'leaves much later, and does not arrive with the others',
      [report('departed', 10, 2), report('arrived', 12)],
      ['d1 8-12 20 arrived', 'd1/trucks-2 8-14 10 delayed'],
      20,
    ],
    [
      'keeps the id if it is the last',
      [report('arrived', 11, 1), report('arrived', 11, 2), report('delayed', 11, 3, { arrive: at(14) })],
      ['d1 8-14 10 delayed', 'd1/trucks-1 8-12 10 arrived', 'd1/trucks-2 8-12 10 arrived'],
      20,
    ],
  ])('%s', async (_, events, trips, lateness) => {
    const outcome = await run(events, convoy);
    expect(lines(outcome).sort()).toEqual(trips.toSorted());
    expect(outcome.measures).toMatchObject({ lateness, unmet: 0 });
  });

  it('costs nothing more for being reported by itself', async () => {
    expect((await run([report('arrived', 12, 1), report('arrived', 12, 2)], convoy)).measures.cost).toBe(307);
  });

  it('leaves ahead of a pinned dispatch, which then takes only the rest', async () => {
    const outcome = await run([report('pinned', 1), report('departed', 5, 2)], convoy);
    expect(lines(outcome).map((line) => line.split(' ').with(1, '').join(' '))).toEqual([
      'd1/trucks-2  10 released',
      'd1  20 released',
    ]);
    expect(flagsIn(outcome, 'pin-broken')).toEqual([]);
  });

  it('is brought back by its report after a count has taken it back', async () => {
    const count = news('count', 7.9, 'stock.counted', { node: 'depot', unit: 'kit', quantity: 20 });
    const live = await tourRun(planner, valley(convoy));
    await live.until(9);
    const short = evolve(live.operation, [count]);
    expect(lines({ dispatches: dispatchesOf(short) })).toEqual(['d1 8-12 20 released']);
    const dispatches = dispatchesOf(evolve(short, [report('delayed', 9, 3, { arrive: at(12) })]));
    expect(lines({ dispatches })).toContain('d1/trucks-3 8-12 10 released');
  });

  it('must be one of them', async () => {
    expect(flagsIn(await run([report('lost', 9, 4)], convoy), 'not-applied')).toEqual([
      'test reported dispatch d1 lost, to no effect: it has no vehicle trucks-4, only trucks-1, trucks-2, trucks-3',
    ]);
  });

  it('is announced as a dispatch of its own, after the rest has let it go', async () => {
    const live = await tourRun(planner, valley(convoy));
    const { dispatches } = await live.until(9);
    const plan = await live.tell(9, 'dispatch.delayed', { dispatch: 'd1', vehicle: 'trucks-2', arrive: at(13) });
    const decisions = decide({ operation: 'valley', lastSequence: 0, dispatches }, plan).slice(0, -1);
    expect(decisions.map(({ type, data }) => `${type.split('.')[2]} ${data.dispatch.id}`)).toEqual([
      'changed d1',
      'planned d1/trucks-2',
      'released d1/trucks-2',
      'changed d1/trucks-2',
    ]);
  });
});

describe('a receipt', () => {
  it.each([
    ['is short and shows damage', [receipt(12, 0, 27, 2)], ['d1 8-12 30-5 arrived', 'd2 12-16 5 released']],
    ['shows only damage', [receipt(12, 0, undefined, 2)], ['d1 8-12 30-2 arrived', 'd2 12-16 2 released']],
    [
      'is for one truck',
      [receipt(12, 2, 0)],
      ['d1 8-12 20 released', 'd1/trucks-2 8-12 10-10 arrived', 'd2 12-16 10 released'],
    ],
    [
      'comes after the cargo was taken as handed out, and leaves the time of arrival alone',
      [report('arrived', 12), receipt(19, 0, 26)],
      ['d1 8-12 30-4 arrived', 'd2 20-24 4 released'],
    ],
    ['is corrected', [receipt(10.5, 0, 3), receipt(11, 0, 30)], ['d1 8-12 30 arrived']],
    [
      'takes in what was reported lost',
      [report('lost', 11, 0, { load: { kit: 3 } }), receipt(12, 0, 28)],
      ['d1 8-12 30-2 arrived', 'd2 12-16 2 released'],
    ],
    [
      'for the whole leaves out a truck that has not come',
      [report('delayed', 11, 2, { arrive: at(14) }), receipt(12, 0, 20)],
      ['d1 8-12 20 arrived', 'd1/trucks-2 8-14 10 delayed'],
    ],
    [
      "for the whole agrees with one driver's",
      [receipt(11, 1, 8), receipt(12, 0, 28)],
      ['d1 8-12 20 arrived', 'd1/trucks-1 8-12 10-2 arrived', 'd2 12-16 2 released'],
    ],
    [
      "for the whole is explained by one driver's",
      [receipt(11, 0, 28), receipt(12, 1, 8)],
      ['d1 8-12 20 arrived', 'd1/trucks-1 8-12 10-2 arrived', 'd2 12-16 2 released'],
    ],
    [
      "for the whole corrects one driver's",
      [receipt(11, 1, 8), receipt(12, 0, 30)],
      ['d1 8-12 20 arrived', 'd1/trucks-1 8-12 10 arrived'],
    ],
  ])('%s', async (_, events, trips) => {
    const outcome = await run(events, convoy);
    expect(lines(outcome)).toEqual(trips);
    expect(outcome.measures.unmet).toBe(0);
  });

  it('is shown with what is missing', async () => {
    const outcome = await run([receipt(12, 0, 27, 2)], convoy);
    expect(outcome.dispatches[0].receipt).toEqual({
      expected: { kit: 30 },
      received: { kit: 27 },
      damaged: { kit: 2 },
      missing: { kit: 3 },
      extra: {},
    });
    expect(flagsIn(outcome, 'short-receipt')).toEqual([
      expect.stringContaining('3 of kit missing, and 2 of kit damaged'),
    ]);
  });

  it('for more than was sent is flagged, and the extra serves a later need', async () => {
    const more = news('more', 11.5, 'demand.updated', { id: 'kits', quantity: 33 });
    const outcome = await run([receipt(11, 0, 33), more], convoy);
    expect(lines(outcome)).toEqual(['d1 8-12 30+3 arrived']);
    expect(outcome.measures).toMatchObject({ unmet: 0, lateness: 0 });
    expect(flagsIn(outcome, 'over-receipt')).toEqual([expect.stringContaining('3 of kit more than was sent')]);
  });

  it('is held against a plan by the checker', async () => {
    const events = [receipt(12, 0, 27)];
    const outcome = await run(events, convoy);
    outcome.deliveries[0].load.kit = 30;
    expect(checkPlan(foldNews(valley(convoy), events), outcome, { nextPeriod: 24 }).faults).toContain(
      `node town: 3 of kit are missing at ${at(12)}`,
    );
  });

  it('is refused if it cannot be right', () => {
    expect(() => receipt(12, 0, 2, 3)).toThrow(/damaged.kit.*more than the 2 received/);
    expect(() => receipt(12, 0, 2, 0, { wholeTrip: true })).toThrow(/one stop/);
    const misspelt = report('arrived', 12, 0, { received: { kits: 1 } });
    expect(() => new EventValidator(valley()).check(misspelt)).toThrow(/data.received.*kits/);
  });
});

describe('a receipt on a tour that leaves 4 kits at a and 6 at b', () => {
  const ring = readScenario({
    format: 1,
    id: 'valley',
    currency: 'EUR',
    time: { start: at(0), periodMinutes: 60, periods: 24 },
    items: [{ id: 'kit', weightKg: 100 }],
    vehicleTypes: [{ id: 'van', mode: 'road', maxKg: 1000 }],
    nodes: ['depot', 'a', 'b'].map((id) => ({ id })),
    links: [
      ['depot', 'a'],
      ['a', 'b'],
      ['b', 'depot'],
    ].map(([from, to]) => ({ id: to, from, to, mode: 'road', hours: 2, costPerVehicle: 10 })),
    fleets: [{ id: 'vans', base: 'depot', vehicleType: 'van', count: 1, movement: 'tour' }],
    supplies: [{ node: 'depot', unit: 'kit', quantity: 30 }],
    demands: [
      { id: 'a', node: 'a', item: 'kit', quantity: 4, due: at(2) },
      { id: 'b', node: 'b', item: 'kit', quantity: 6, due: at(4), priority: 5 },
    ],
  });

  it('moves stock from committed to incoming to on hand', async () => {
    const live = await tourRun(planner, ring);
    const stockAt = (hours) =>
      stateOf(live.operation, Date.parse(at(hours))).inventory.map(
        ({ node, onHand, committed, incoming }) => `${node} ${onHand} ${committed} ${incoming}`,
      );
    expect(stockAt(0)).toEqual(['depot 30 10 0', 'a 0 0 4', 'b 0 0 6']);
    await live.until(1);
    expect(stockAt(1)).toEqual(['depot 20 0 0', 'a 0 0 4', 'b 0 0 6']);
    await live.tell(1.5, 'dispatch.arrived', { dispatch: 'd1', damaged: { kit: 1 } });
    expect(stockAt(1.5)).toEqual(['depot 20 1 0', 'a 3 3 1', 'b 0 0 6']);
  });

  it('at a place that the van only passed leaves its next leg standing, also after further news', async () => {
    const vehicleTypes = [{ ...ring.vehicleTypes[0], stopMinutes: 60 }];
    const live = await tourRun(planner, { ...ring, vehicleTypes, demands: ring.demands.slice(1) });
    await live.tell(3, 'dispatch.arrived', { dispatch: 'd1', at: at(2), received: { kit: 2 } });
    const { dispatches } = await live.tell(3, 'clock.advanced');
    expect(dispatches[1]).toMatchObject({ id: 'd2', depart: at(2), load: { kit: 4 }, status: 'released' });
  });

  const counted = (hours, kit, more = {}) => [hours, 'arrived', { at: at(2), received: { kit }, ...more }];

  it.each([
    ['is short, and b still gets its share', [counted(2, 3)], [3, 6], 1, { missing: { kit: 1 } }],
    ['shows damage', [counted(2, 4, { damaged: { kit: 2 } })], [2, 6], 2, { damaged: { kit: 2 }, missing: {} }],
    ['comes when the van has left b', [counted(5, 1)], [1, 6], 3, { missing: { kit: 3 } }],
    ['takes some of what b was to get, which is loaded again', [counted(2, 6)], [6, 6], 0, { extra: { kit: 2 } }],
    ['takes some of it, and the van has gone on', [counted(3, 6)], [6, 4], 2, { extra: { kit: 2 } }],
    ['is mistyped, and corrected', [counted(2, 40), counted(2, 4)], [4, 6], 0, { extra: {}, missing: {} }],
    ['is corrected on the road', [counted(2, 1), counted(3, 4)], [4, 6], 0, { missing: {} }],
    [
      'follows a wait with no end in sight',
      [[1, 'delayed', {}], counted(3, 4, { at: at(3) })],
      [4, 6],
      0,
      { expected: { kit: 4 }, missing: {} },
    ],
  ])('%s', async (_, reports, unloads, sentAgain, shown) => {
    const live = await tourRun(planner, ring);
    for (const [hours, verb, data] of reports)
      await live.tell(hours, `dispatch.${verb}`, { dispatch: 'd1', vehicle: 'vans-1', ...data });
    const outcome = await live.finish();
    const [first, ...later] = tripsOf(ring, outcome.dispatches);
    expect(first.stops.slice(1, 3).map(({ unload }) => unload.kit)).toEqual(unloads);
    expect(first.legs[0].receipt).toMatchObject(shown);
    expect(later.at(0)?.stops[0].load.kit ?? 0).toBe(sentAgain);
    expect(outcome.measures.unmet).toBe(0);
  });
});
