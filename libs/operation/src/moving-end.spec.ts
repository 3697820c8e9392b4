import { describe, expect, it } from '@jest/globals';
import { checkPlan, EventValidator, initialConditions, inTimeOrder, type LifelineEvent } from '#domain';
import { wholeHorizon } from '#planning';
import { testPlanner } from '../../../test/support/planner.js';
import { at, news, valley } from '../../../test/support/valley.js';
import { condense } from './condense.js';
import { evolve } from './evolve.js';
import { foldNews } from './fold-news.js';
import { dispatchesOf, needsPlan, nextStart, openOperation, resumeOperation } from './operation.js';
import { replay } from './replay.js';
import { stepByEvents, stepByWallClock } from './step.js';

const plannerSetup = { planner: testPlanner(), options: { seconds: 0, effort: 1 } };
const need = (id, due, more = {}) => ({
  id,
  node: 'town',
  item: 'kit',
  quantity: 10,
  earliest: at(due),
  due: at(due),
  ...more,
});
const departures = (dispatches) => dispatches.map(({ depart }) => depart);
const extend = (hours, until) => news(`until ${until}`, hours, 'horizon.extended', { until: at(until) });
const tick = (hours) => news(`tick ${hours}`, hours, 'clock.advanced');

/** As the planner service does: all the news is pending at once, and the state is stored between steps. */
async function live(scenario, events: LifelineEvent[]) {
  let [operation, pending] = [openOperation(scenario), inTimeOrder(events)];
  while (pending.length || needsPlan(operation)) {
    const step = await stepByEvents(operation, pending, plannerSetup);
    const { news: kept, progress } = condense(step.operation).operation;
    operation = resumeOperation(scenario, kept, JSON.parse(JSON.stringify(progress)));
    pending = pending.slice(step.taken.length);
  }
  return operation;
}

describe('an extended horizon', () => {
  const scenario = valley(({ demands }) => demands.push(need('later', 60)));

  it('ends no sooner than stated, and never sooner than before', () => {
    const periods = (...events) => foldNews(scenario, events).scenario.time.periods;
    expect([periods(extend(1, 71)), periods(extend(1, 72), extend(2, 50)), periods(extend(1, 10))]).toEqual([
      36, 36, 24,
    ]);
  });

  it('takes in the needs beyond the old end', async () => {
    const outcome = await replay(scenario, [extend(20, 72)], plannerSetup);
    expect([departures(outcome.dispatches), outcome.measures.cost, outcome.flags]).toEqual([[at(8), at(56)], 200, []]);
  });

  it('lets an operation that has ended go on from then, live as in a replay', async () => {
    const events = [tick(50), extend(59, 100), news('more', 80, 'demand.updated', need('more', 90)), tick(99)];
    const outcome = await replay(scenario, events, plannerSetup);
    expect([departures(outcome.dispatches), outcome.measures.lateness]).toEqual([[at(8), at(60), at(86)], 20]);
    expect(dispatchesOf(await live(scenario, events))).toEqual(outcome.dispatches);
  });

  it('goes on from now on the wall clock', async () => {
    const step = async (operation, pending, hours) =>
      (await stepByWallClock(operation, pending, plannerSetup, Date.parse(at(hours)))).operation;
    const ended = await step(await live(scenario, [tick(13)]), [], 50);
    expect(nextStart(ended)).toBe(Infinity);
    expect(departures(dispatchesOf(await step(ended, [extend(51, 72)], 51)))).toEqual([at(8), at(56)]);
  });

  it('is refused beyond 200,000 periods', () => {
    const check = (hours) => () => new EventValidator(scenario).check(extend(1, hours));
    expect(check(400_000)).not.toThrow();
    expect(check(400_001)).toThrow(
      `would need 200,001 periods of 120 minutes; the most is 200,000, which end at ${at(400_000)}`,
    );
  });
});

describe('an end that moves by itself', () => {
  const scenario = valley((file) =>
    Object.assign(file, { planAheadHours: 48, demands: [need('ration', 12, { everyDays: 2 })] }),
  );
  const ALL = [8, 56, 104, 152, 200].map(at);

  it('gives the same dispatches in a replay, in one jump of the clock and in many', async () => {
    const outcome = await replay(scenario, [tick(170)], plannerSetup);
    expect([departures(outcome.dispatches), outcome.measures]).toMatchObject([ALL, { lateness: 0, cost: 500 }]);
    expect(checkPlan(foldNews(scenario, [tick(170)]), outcome, { nextPeriod: 108 }).faults).toEqual([]);
    for (const ticks of [[170], [3, 24, 25, 47.9, 48, 100, 170]]) {
      const operation = await live(scenario, ticks.map(tick));
      expect([departures(dispatchesOf(operation)), operation.conditions.scenario.time.periods]).toEqual([ALL, 108]);
    }
  });

  it('moves on the wall clock, also over a long downtime', async () => {
    let operation = openOperation(scenario);
    const reach = async (hours) =>
      ({ operation } = await stepByWallClock(operation, [], plannerSetup, Date.parse(at(hours))));
    for (let hours = 0; hours < 60; hours += 2) for (const moment of [hours, hours + 0.01]) await reach(moment);
    expect([departures(dispatchesOf(operation)), operation.conditions.scenario.time.periods]).toEqual([
      ALL.slice(0, 2),
      48,
    ]);
    await reach(500);
    expect([nextStart(operation), operation.conditions.scenario.time.periods]).toEqual([Date.parse(at(500)), 264]);
  });

  it('stops where it is when it is turned off, even by late news, and resumes when it is turned on', async () => {
    const setting = (hours, planAheadHours) => news(`set ${hours}`, hours, 'settings.changed', { planAheadHours });
    const stopped = evolve(await live(scenario, [tick(100)]), [setting(1, null)]);
    expect(stopped.conditions.scenario.time.periods).toBe(72);
    const resumed = await live(scenario, [setting(1, null), tick(90), setting(99, 48)]);
    expect(departures(dispatchesOf(resumed)).slice(0, 2)).toEqual([at(8), at(100)]);
  });

  it('holds no run up when there are no events, and is refused with goals', async () => {
    expect(departures((await replay(scenario, [], plannerSetup)).dispatches)).toEqual([at(8)]);
    const objective = { method: 'goals', goals: [{ measure: 'cost', target: 1 }] };
    expect(() => valley((file) => Object.assign(file, { planAheadHours: 48, objective }))).toThrow(
      'planAheadHours: works with',
    );
  });
});

describe('a recurring need', () => {
  const daily = (edit?) =>
    valley((file) => {
      file.time.periods = 48;
      file.demands = [{ id: 'ration', node: 'town', item: 'kit', quantity: 10, due: at(12), everyDays: 1 }];
      edit?.(file);
    });
  const update = (hours, data) => news(JSON.stringify(data), hours, 'demand.updated', data);
  const listed = (scenario, ...events) =>
    foldNews(scenario, events).scenario.demands.map(
      ({ id, quantity, due }) => `${id} ${quantity} ${(Date.parse(due) - Date.parse(at(0))) / 3_600_000}`,
    );

  it('is planned and checked occurrence by occurrence, each no more than one turn ahead', async () => {
    const { plan } = await plannerSetup.planner.plan(wholeHorizon(daily()), plannerSetup.options);
    expect(plan.served.map(({ demand }) => demand).sort()).toEqual([1, 2, 3, 4].map((turn) => `ration#${turn}`));
    const conditions = initialConditions(daily());
    expect(conditions.scenario.demands.map(({ earliest }) => earliest)).toEqual([undefined, at(12), at(36), at(60)]);
    expect(checkPlan(conditions, { ...plan, served: plan.served.slice(1) }).measures.unmet).toBe(10);
  });

  it.each([
    [
      'changes from then on',
      [update(40, { id: 'ration', quantity: 20 })],
      ['#1 10 12', '#2 10 36', '#3 20 60', '#4 20 84'],
    ],
    [
      'changes singly',
      [update(1, { id: 'ration#2', quantity: 3 }), update(2, { id: 'ration', quantity: 5 })],
      ['#1 5 12', '#2 3 36', '#3 5 60', '#4 5 84'],
    ],
    ['ends', [update(13, { id: 'ration', repeatUntil: at(36) })], ['#1 10 12', '#2 10 36']],
    [
      'pauses',
      [update(13, { id: 'ration', quantity: 0 }), update(61, { id: 'ration', quantity: 7 })],
      ['#1 10 12', '#4 7 84'],
    ],
    [
      'moves to another hour',
      [update(40, { id: 'ration', due: at(18) })],
      ['#1 10 12', '#2 10 36', '#3 10 42', '#4 10 66', '#5 10 90'],
    ],
    ['comes less often', [update(13, { id: 'ration', everyDays: 2 })], ['#1 10 12', '#2 10 36', '#3 10 84']],
    [
      'has a far occurrence brought forward',
      [update(1, { id: 'ration', repeatUntil: null }), update(2, { id: 'ration#9', due: at(90) })],
      ['#1 10 12', '#2 10 36', '#3 10 60', '#4 10 84', '#9 10 90'],
    ],
  ])('%s, in whatever order the news comes and is condensed', (_, events, expected) => {
    for (const event of events) new EventValidator(daily(), events).check(event);
    const { news: kept } = condense(evolve(openOperation(daily()), events.toReversed())).operation;
    for (const own of [events, kept]) expect(listed(daily(), ...own)).toEqual(expected.map((line) => `ration${line}`));
  });

  it('can be made of a need that has been served, which keeps its deliveries', async () => {
    const outcome = await replay(valley(), [update(20, { id: 'kits', everyDays: 1 })], plannerSetup);
    expect(outcome.served).toMatchObject([
      { demand: 'kits', at: at(12) },
      { demand: 'kits#2', at: at(36) },
    ]);
    expect(
      listed(valley(), update(20, { id: 'kits', everyDays: 1 }), update(21, { id: 'kits#1', quantity: 4 })),
    ).toEqual(['kits 4 12', 'kits#2 10 36']);
  });

  it('keeps its time of day when the clocks change', () => {
    const scenario = daily((file) => {
      Object.assign(file, { timeZone: 'America/New_York', time: { ...file.time, periods: 120 } });
      file.demands[0].everyDays = 7;
    });
    expect(listed(scenario)).toEqual(['ration#1 10 12', 'ration#2 10 179']);
  });

  it.each([
    [{ everyDays: undefined, repeatUntil: at(50) }, 'demands[0].repeatUntil: has a meaning only with everyDays'],
    [{ repeatUntil: at(1) }, 'demands[0].repeatUntil'],
    [{ id: 'ration#2' }, 'names one occurrence'],
    [{ due: '1026-03-01T00:00:00Z' }, 'the most is 200,000'],
  ])('is refused with %j', (fields, message) => {
    expect(() => daily(({ demands }) => Object.assign(demands[0], fields))).toThrow(message);
  });
});
