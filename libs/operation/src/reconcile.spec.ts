import { describe, expect, it } from '@jest/globals';
import { checkPlan, readEvent, readScenario } from '#domain';
import { testPlanner } from '../../../test/support/planner.js';
import { flagsIn, tripsIn } from '../../../test/support/relay.js';
import { at, news, readCase, readCaseEvents } from '../../../test/support/valley.js';
import { caseOf } from './case.js';
import { foldNews } from './fold-news.js';
import { openOperation, planOf, resumeOperation } from './operation.js';
import { publicationOf } from './publication.js';
import { replay } from './replay.js';
import { stateOf } from './state.js';
import { stepByEvents, stepByWallClock } from './step.js';

const plannerSetup = { planner: testPlanner(), options: { seconds: 0, effort: 0.5 } };
const report = (verb, dispatch, hours, more = {}) =>
  news(`${verb} ${dispatch} ${hours}`, hours, `dispatch.${verb}`, { dispatch, ...more });
const stock = (verb, node, hours, quantity?, unit = 'kit') =>
  news(`${verb} ${hours}`, hours, `stock.${verb}`, { node, unit, quantity });
const eventsOf = (name) => readCaseEvents(`faults/plans/${name}/events.jsonl`).map((event) => readEvent(event));

function scenarioOf(name, edit?) {
  const file = readCase(`faults/plans/${name}/scenario.json`);
  edit?.(file);
  return readScenario(file);
}

const faultsOf = (scenario, events, outcome) =>
  checkPlan(foldNews(scenario, events), outcome, { nextPeriod: scenario.time.periods }).faults;

async function run(scenario, events) {
  const outcome = await replay(scenario, events, plannerSetup);
  expect(faultsOf(scenario, events, outcome)).toEqual([]);
  return outcome;
}

async function liveUntil(scenario, hours) {
  const { operation } = await stepByEvents(openOperation(scenario), [], plannerSetup);
  return (await stepByEvents(operation, [], plannerSetup, Date.parse(at(hours)))).operation;
}

// Periods of 2 h. Ten kits leave the depot as d1 at 00:00, reach the hub at 00:30, and go on as d2 at 02:00. Twenty are needed.
describe('news within a period', () => {
  const relay = (edit?) => scenarioOf('count-doubles-arrived-cargo', edit);
  const closure = (hours, more) => news('closed', hours, 'route.closed', { links: ['depot-hub'], ...more });

  it.each([
    ['a count includes what was reported arrived', eventsOf('count-doubles-arrived-cargo'), 10],
    ['a loss takes what was reported arrived', eventsOf('loss-after-arrival-ignored'), 0],
    ['a count includes what has had the time to arrive', [stock('counted', 'hub', 1, 10)], 10],
    ['a loss takes what has had the time to arrive', [stock('lost', 'hub', 1, 3)], 7],
    ['a count leaves out what is still on the road', [stock('counted', 'hub', 0.25, 4)], 14],
    [
      'a count leaves out what is reported to come later',
      [stock('counted', 'hub', 1, 4), report('arrived', 'd1', 1.5)],
      14,
    ],
    [
      'a count includes an arrival of its own moment that came first',
      [report('arrived', 'd1', 1), stock('counted', 'hub', 1, 10)],
      10,
    ],
    ['and not one that came second', [stock('counted', 'hub', 1, 0), report('arrived', 'd1', 1)], 10],
    ['a count includes a load that left late', [stock('counted', 'depot', 0.5, 10), report('departed', 'd1', 1)], 10],
    ['a count leaves out a load that left early', [report('departed', 'd2', 1), stock('counted', 'hub', 1.5, 3)], 13],
    [
      'a count includes cargo that was turned back',
      [closure(0.25, { until: at(1) }), stock('counted', 'depot', 1, 10)],
      10,
    ],
    [
      'a count includes cargo that waited',
      [closure(0.25, { until: at(2.5), underway: 'wait' }), stock('counted', 'hub', 3, 10)],
      10,
    ],
    [
      'a count leaves out cargo that still waits',
      [closure(0.25, { until: at(1.5), underway: 'wait' }), stock('counted', 'hub', 1, 0)],
      10,
    ],
    [
      'a reported second leg has waited for its cargo',
      [report('delayed', 'd1', 2.5, { arrive: at(3) }), report('arrived', 'd2', 3.75)],
      10,
    ],
  ])('%s', async (_, events, delivered) => {
    const outcome = await run(relay(), events);
    expect(outcome.measures.unmet).toBe(20 - delivered);
    expect(flagsIn(outcome, 'stock-mismatch')).toEqual([]);
  });

  it('flags a loss of more than there was', async () => {
    expect(flagsIn(await run(relay(), [stock('lost', 'hub', 1, 12)]), 'stock-mismatch')).toEqual([
      `2 more of kit were reported lost at hub on 1 Mar 01:00 than it was known to have`,
    ]);
  });

  it('makes the checker refuse an outcome that counted the cargo twice', async () => {
    const doubled = await run(relay(), [stock('counted', 'hub', 0.25, 10)]);
    expect(faultsOf(relay(), [stock('counted', 'hub', 1, 10)], doubled)).toEqual([
      expect.stringContaining('10 of kit are missing'),
    ]);
  });

  it('keeps a load back that was counted between its time and its release on the wall clock', async () => {
    let { operation } = await stepByWallClock(openOperation(relay()), [], plannerSetup, Date.parse(at(0)));
    const step = await stepByWallClock(
      operation,
      [stock('counted', 'depot', 1 / 60, 7)],
      plannerSetup,
      Date.parse(at(0)) + 90_000,
    );
    expect(step.released).toEqual([]);
    ({ operation } = await stepByWallClock(step.operation, [], plannerSetup, Date.parse(at(1))));
    expect(planOf(operation).measures.unmet).toBe(13);
  });
});

// Hourly periods and one truck, which takes 2 h: d1 leaves at 00:00, and d2 at 04:00.
describe('a vehicle that was elsewhere', () => {
  const shuttle = (edit?) => scenarioOf('lost-truck-drives-again', edit);
  const lost = eventsOf('lost-truck-drives-again');

  it('has not made its next trip, if it was lost', async () => {
    const outcome = await run(shuttle(), lost);
    expect(tripsIn(outcome)).toEqual(['depot-town 0-null 10 lost']);
    expect(outcome.measures).toMatchObject({ unmet: 20, cost: 100 });
    expect(flagsIn(outcome, 'taken-back')).toEqual([
      'dispatch d2 is taken not to have run: trucks-1 was lost with dispatch d1',
    ]);
  });

  it.each([
    ['is delayed', report('delayed', 'd1', 5, { arrive: at(6) }), ['0-6 10 delayed', '8-10 10 released']],
    ['arrived late', report('arrived', 'd1', 5, { at: at(3) }), ['0-3 10 arrived', '5-7 10 released']],
    ['left late', report('departed', 'd1', 5, { at: at(1) }), ['0-3 10 delayed', '5-7 10 released']],
    ['arrived in time', report('arrived', 'd1', 5, { at: at(2) }), ['0-2 10 arrived', '4-6 10 released']],
    [
      'left on its second trip too soon to have made the first',
      report('departed', 'd2', 1),
      ['1-3 10 released', '5-7 10 released'],
    ],
  ])('makes its other trip when it can, if it %s', async (_, event, trips) => {
    expect(tripsIn(await run(shuttle(), [event]))).toEqual(trips.map((trip) => `depot-town ${trip}`));
  });

  it('has made its next trip if it was home in time, though a period late', async () => {
    const quick = shuttle((s) => (s.links[0].hours = 1.5));
    const outcome = await run(quick, [report('arrived', 'd1', 5, { at: at(2.25) })]);
    expect(tripsIn(outcome)).toEqual(['depot-town 0-3 10 arrived', 'depot-town 4-6 10 released']);
  });

  it('takes only its own load off a trip of several', async () => {
    const pair = shuttle((s) => {
      s.fleets[0].count = 2;
      s.nodes[1].storage = 0;
      s.demands = [
        { ...s.demands[0], quantity: 10, due: at(2) },
        { ...s.demands[0], id: 'later', quantity: 20, earliest: at(6) },
      ];
    });
    const { dispatches } = await run(pair, lost);
    expect(dispatches[1]).toMatchObject({
      id: 'd2',
      vehicles: 1,
      manifests: [{ vehicle: 'trucks-2' }],
      load: { kit: 10 },
    });
  });

  it('is flagged where both trips were reported', async () => {
    const outcome = await run(shuttle(), [report('departed', 'd2', 4), ...lost]);
    expect(flagsIn(outcome, 'vehicle-mismatch')).toEqual([
      'dispatch d2: it was reported, but its vehicle trucks-1 was lost with dispatch d1',
    ]);
  });

  it('gets its trip again once that is reported', async () => {
    const outcome = await run(shuttle(), [...lost, report('arrived', 'd2', 6)]);
    expect([outcome.measures.unmet, flagsIn(outcome, 'taken-back')]).toEqual([10, []]);
  });

  it.each([
    ['by name', (dispatch) => dispatch, 'dispatch d2: vehicle trucks-1 was lost with dispatch d1'],
    [
      'by number',
      (dispatch) => ({ ...dispatch, manifests: undefined }),
      'dispatch d2: the reports leave it no vehicle: 2 are out, but fleet trucks has 1',
    ],
  ])('is found by the checker, %s', async (_, restate, fault) => {
    const {
      dispatches: [first, second],
      deliveries,
      served,
    } = await run(shuttle(), []);
    const dispatches = [{ ...first, arrive: null, status: 'lost' }, second].map(restate);
    expect(faultsOf(shuttle(), lost, { dispatches, deliveries: deliveries.slice(1), served: served.slice(1) })).toEqual(
      [fault],
    );
  });

  it('is taken off its trip in progress that release 0.1.0 stored, and that is announced', async () => {
    const { progress } = await liveUntil(shuttle(), 5);
    const [first, second] = progress.departed;
    const departed = [{ ...first, dispatch: { ...first.dispatch, arrive: null, status: 'lost' as const } }, second];
    const stored = resumeOperation(shuttle(), lost, {
      ...progress,
      departed,
      delivered: [],
      handedOut: [],
      exactTimes: undefined,
    });
    expect(caseOf(stored).plan.measures.unmet).toBe(20);
    const step = await stepByEvents(stored, [], plannerSetup, Date.parse(at(9)));
    expect(publicationOf(stored, step, { lastVersion: 2, lastSequence: 9 })?.decisions).toMatchObject([
      { type: 'lifeline.dispatch.cancelled', data: { dispatch: { id: 'd2' } } },
      { type: 'lifeline.plan.published', data: { measures: { unmet: 20 } } },
    ]);
  });
});

// A pallet of 100 kits is opened in the town at 02:00, for a need of 40.
describe('the rest of an opened pallet', () => {
  const lowered = news('less', 3, 'demand.updated', { id: 'need', quantity: 10 });

  it('serves later needs', async () => {
    const name = 'opened-pallet-vanishes';
    expect((await run(scenarioOf(name), eventsOf(name))).measures).toMatchObject({ unmet: 0, lateness: 0, cost: 100 });
  });

  it.each([
    ['stays', [], 60],
    ['does not grow by what was handed out and is no longer asked for', [lowered], 60],
    ['is counted by the item', [stock('counted', 'town', 3, 25)], 25],
    ['is lost by the item', [stock('lost', 'town', 3, 25)], 35],
    ['is lost with the pallets', [stock('lost', 'town', 3, undefined, 'pallet')], 0],
    ['is no part of a count of pallets', [stock('counted', 'town', 3, 0, 'pallet')], 60],
    ['goes if the pallet never came', [report('lost', 'd1', 3)], 0],
    [
      'is surplus once the town has no storage',
      [news('shut', 2.5, 'node.changed', { node: 'town', storage: 0, until: at(4) })],
      0,
    ],
  ])('%s', async (_, events, quantity) => {
    const before = await liveUntil(scenarioOf('opened-pallet-vanishes'), 2.25);
    const informed = (await stepByEvents(before, events, plannerSetup)).operation;
    const { operation } = await stepByEvents(informed, [], plannerSetup, Date.parse(at(6)));
    expect(stateOf(operation, Date.parse(at(6))).opened).toEqual(
      quantity ? [{ node: 'town', item: 'kit', quantity }] : [],
    );
  });
});

describe('a closure after the real arrival', () => {
  const scenario = scenarioOf('closure-after-real-arrival');

  it('does not block the trip', async () => {
    expect(tripsIn(await run(scenario, []))).toEqual(['depot-town 0-6 10 released']);
  });

  it('causes a new plan when one in the same period meets the drive', async () => {
    const sooner = news('sooner', 0, 'route.closed', { links: ['depot-town'], from: at(0.5) });
    const { operation } = await stepByEvents(await liveUntil(scenario, 0), [sooner], plannerSetup);
    expect(planOf(operation).dispatches).toEqual([]);
  });
});

it('flags each need beyond the horizon', async () => {
  const { flags } = await run(scenarioOf('past-horizon-all-met'), eventsOf('past-horizon-all-met'));
  expect(flags).toMatchObject([
    { kind: 'beyond-horizon', demand: 'n2', node: 'town', at: at(26), message: expect.stringContaining('10 of kit') },
    { kind: 'beyond-horizon', demand: 'n3' },
  ]);
});
