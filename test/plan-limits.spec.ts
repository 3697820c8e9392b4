import { describe, expect, it } from '@jest/globals';
import { checkPlan, initialConditions, readScenario } from '#domain';
import { caseOf } from '#operation';
import { wholeHorizon } from '#planning';
import { explain } from '../libs/planning/src/explain/explain.js';
import { testPlanner } from './support/planner.js';
import { tourRun } from './support/tour-run.js';
import { at, readCase, valley } from './support/valley.js';

const planner = testPlanner();

const need = (id, quantity, due, more = {}) => ({ id, node: 'town', item: 'kit', quantity, due: at(due), ...more });

/** The valley with a town that stores what it gets, and roads and airways back. */
function scenarioWith(movement, demands, settings = {}, trucks = {}, helicopters = 2) {
  return valley((scenario) => {
    delete scenario.nodes[1].storage;
    Object.assign(scenario, { demands, ...settings });
    Object.assign(scenario.fleets[0], { movement, ...trucks });
    scenario.fleets[1].count = helicopters;
    scenario.links.push({ ...scenario.links[0], id: 'back', from: 'town', to: 'depot', costPerVehicle: 0 });
  });
}

const planOf = async (scenario, path) =>
  (await planner.plan(wholeHorizon(scenario), { seconds: 60, effort: path === 'exact' ? 10 : 0.003, path })).plan;
const hoursOf = (time) => (Date.parse(time) - Date.parse(at(0))) / 3_600_000;
const leaving = ({ dispatches }) =>
  dispatches
    .filter(({ link }) => link !== 'back')
    .flatMap(({ link, depart, vehicles }) => new Array(vehicles).fill(`${link} ${hoursOf(depart)}`));
const faultsOf = (scenario, plan) => checkPlan(initialConditions(scenario), plan).faults;
const explained = (scenario, plan) => explain({ subject: { problem: wholeHorizon(scenario), plan }, withTrials: true });

describe.each([
  ['shuttle', 'exact'],
  ['hired', 'search'],
  ['tour', 'search'],
  ['free', 'search'],
])('%s trucks, by the %s path', (movement, path) => {
  it('sooner: of equally good plans, the one that leaves first', async () => {
    const plan = await planOf(scenarioWith(movement, [need('a', 20, 36)]), path);
    expect(leaving(plan)).toEqual(['highway 0', 'highway 0']);
  });

  it('margin: is paid for, and that plan is not called optimal', async () => {
    const plan = await planOf(scenarioWith(movement, [need('a', 5, 4)], { marginHours: 2 }), path);
    expect(leaving(plan)).toEqual(['airlift 0']);
    expect(plan).toMatchObject({ status: 'feasible', measures: { lateness: 0, cost: 1000 }, flags: [] });
    expect(plan.bound).toBeLessThanOrEqual(100);
  });

  it('margin: is given up where it would make a small need late', async () => {
    const demands = [need('large', 10, 12, { priority: 100 }), need('small', 1, 4, { node: 'hamlet' })];
    const scenario = scenarioWith(movement, demands.slice(0, 1), { marginHours: 8 }, { count: 1 }, 0);
    scenario.nodes.push({ id: 'hamlet' });
    scenario.links.push(
      { id: 'lane', from: 'depot', to: 'hamlet', mode: 'road', hours: 4 },
      { id: 'lane-back', from: 'hamlet', to: 'depot', mode: 'road', hours: 4 },
    );
    const plan = await planOf({ ...scenario, demands }, path);
    expect(plan.measures.lateness).toBe(0);
    expect(plan.flags).toMatchObject([
      { kind: 'limit', rule: 'margin', message: expect.stringContaining('less than the margin of 8 h') },
    ]);
  });

  it('notice: holds for the first plan, and is named', async () => {
    const scenario = scenarioWith(movement, [need('a', 10, 4)], { noticeHours: 3 }, {}, 0);
    const plan = await planOf(scenario, path);
    expect(leaving(plan)).toEqual(['highway 4']);
    expect(faultsOf({ ...scenario, noticeHours: 5 }, plan)).toEqual([
      expect.stringContaining('less than 5 h of notice'),
    ]);
    const { shortages, bottlenecks } = await explained(scenario, plan);
    expect(shortages[0].reasons.map(({ text }) => text)).toContain(
      'A new departure needs 3 h of notice, so none can be added on 1 Mar 00:00.',
    );
    expect(bottlenecks[0]).toMatchObject({ rule: 'notice', gain: { lateness: 40 } });
  });

  it('budget: goes where it does most good, and is named', async () => {
    const demands = [need('a', 10, 2), need('b', 20, 4, { priority: 2 })];
    const scenario = scenarioWith(movement, demands, { budget: 250 });
    const plan = await planOf(scenario, path);
    expect(leaving(plan)).toEqual(['highway 0', 'highway 0']);
    expect(plan.measures).toMatchObject({ cost: 200, unmet: 10 });
    expect(faultsOf({ ...scenario, budget: 199 }, plan)).toEqual([
      'the operation costs 200 EUR, and its budget is 199 EUR',
    ]);
    const { shortages, bottlenecks } = await explained(scenario, plan);
    expect(shortages[0].reasons.map(({ text }) => text)).toContain(
      'The budget of 250 EUR leaves too little for another load.',
    );
    expect(bottlenecks[0]).toMatchObject({ rule: 'budget', gain: { unmet: 10 } });
  });

  if (movement === 'hired') return;

  it('daily-hours: count the way home, begin anew at local midnight, and are named', async () => {
    const settings = { timeZone: 'Asia/Dubai' };
    const scenario = scenarioWith(movement, [need('a', 20, 12)], settings, { count: 1, maxHoursPerDay: 8 }, 0);
    const plan = await planOf(scenario, path);
    expect(leaving(plan)).toEqual(['highway 0', 'highway 20']);
    const stricter = { ...scenario, fleets: scenario.fleets.map((fleet) => ({ ...fleet, maxHoursPerDay: 7 })) };
    expect(faultsOf(stricter, plan)).toContain('vehicle trucks-1: it drives 8 h on 1 Mar, and may drive 7');
    const { shortages, bottlenecks } = await explained(scenario, plan);
    expect(shortages[0].reasons).toContainEqual(
      expect.objectContaining({ rule: 'daily-hours', text: expect.stringContaining('may drive 8 h a day') }),
    );
    expect(bottlenecks.find((one) => one.kind === 'limit')?.gain.lateness).toBe(120);
  });
});

it('daily-hours: the hours that two vehicles have left do not add up to a trip', async () => {
  const plan = await planOf(scenarioWith('shuttle', [need('a', 30, 12)], {}, { maxHoursPerDay: 12 }, 0), 'exact');
  expect(plan.status).toBe('optimal');
  expect(leaving(plan)).toEqual(['highway 0', 'highway 0', 'highway 20']);
});

it('notice: longer than the window, it is refused', () => {
  const edit = (scenario) => Object.assign(scenario, { noticeHours: 6, time: { ...scenario.time, window: 3 } });
  expect(() => valley(edit)).toThrow('make time.window 4 or more');
});

describe.each(['shuttle', 'tour'])('live, with %s trucks', (movement) => {
  const order = (hours) => ({
    dispatch: 'mine',
    link: 'highway',
    fleet: 'trucks',
    depart: at(hours),
    load: { kit: 10 },
  });

  it('notice: what is published leaves, nothing joins it, and a pin overrules it', async () => {
    const run = await tourRun(
      planner,
      scenarioWith(movement, [need('a', 10, 10)], { noticeHours: 6 }, { count: 3 }, 0),
    );
    expect(leaving(await run.tell(3, 'demand.updated', need('b', 10, 10)))).toEqual(['highway 6', 'highway 10']);
    expect(leaving(await run.tell(3.5, 'dispatch.added', order(4)))).toEqual(['highway 4', 'highway 6']);
  });

  it('notice: is named when the need has long been served', async () => {
    const run = await tourRun(planner, scenarioWith(movement, [], { noticeHours: 6 }, {}, 0));
    await run.tell(3, 'demand.updated', need('b', 10, 10));
    await run.tell(30, 'clock.advanced');
    const { shortages } = await explain({ subject: caseOf(run.operation), withTrials: false });
    expect(shortages[0].reasons).toMatchObject([{ rule: 'notice', past: true }]);
  });

  it('budget: counts the past, and a pin that breaks it is flagged', async () => {
    const run = await tourRun(planner, scenarioWith(movement, [need('a', 10, 4)], { budget: 250 }));
    expect((await run.tell(9, 'demand.updated', need('b', 20, 30))).measures).toMatchObject({ cost: 200, unmet: 10 });
    await run.tell(19, 'dispatch.added', order(20));
    expect(await run.finish()).toMatchObject({ measures: { cost: 300, unmet: 0 }, flags: [{ rule: 'budget' }] });
  });

  it('daily-hours: count the past, and refuse a pin', async () => {
    const run = await tourRun(
      planner,
      scenarioWith(movement, [need('a', 10, 4)], {}, { count: 1, maxHoursPerDay: 8 }, 0),
    );
    expect(leaving(await run.tell(9, 'demand.updated', need('b', 10, 14)))).toEqual(['highway 0', 'highway 24']);
    expect((await run.tell(9.5, 'dispatch.added', order(10))).flags).toMatchObject([{ kind: 'pin-broken' }]);
  });

  it('sooner: a published dispatch does not move for that alone', async () => {
    const scenario = scenarioWith(movement, [need('a', 10, 36)], {}, {}, 0);
    scenario.links[0].closed = [{ from: at(0), until: at(20) }];
    const run = await tourRun(planner, scenario);
    expect(leaving(await run.tell(1, 'route.reopened', { links: ['highway'] }))).toEqual(['highway 20']);
    expect(leaving(await run.tell(1.5, 'demand.updated', need('b', 10, 40)))).toEqual(['highway 2', 'highway 20']);
  });
});

it('budget: in a large plan, buys about what a lower weight on lateness does for that money', async () => {
  const file = readCase('quake/regional-1.json');
  const scenario = readScenario(file);
  const solved = async (settings) =>
    (await planner.plan(wholeHorizon({ ...scenario, ...settings }), { seconds: 60, effort: 0.4 })).plan;
  const { weights } = file.objective;
  const thrifty = await solved({
    objective: { method: 'weighted', weights: { ...weights, lateness: weights.lateness / 5 } },
  });
  const { measures } = await solved({ budget: thrifty.measures.cost });
  expect(measures.cost).toBeLessThanOrEqual(thrifty.measures.cost);
  expect(measures.lateness).toBeLessThan(2 * thrifty.measures.lateness);
});
