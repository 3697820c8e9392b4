import { join } from 'node:path';
import { describe, expect, it } from '@jest/globals';
import { checkPlan, EventValidator, initialConditions, POLICIES, readScenario } from '#domain';
import { openOperation, planOf, problemOf, replay, stepByEvents } from '#operation';
import { wholeHorizon } from '#planning';
import { requestOf } from '../apps/cli/src/trade-offs.js';
import { lifeline, scratchFolder } from './support/cli.js';
import { testPlanner } from './support/planner.js';
import { client, freshDatabase, launch } from './support/services.js';
import { fuzzy, goals, threeWaysFile } from './support/three-ways.js';
import { at, news, readCase, sentEvent } from './support/valley.js';

const planner = testPlanner();
const { folder, write } = scratchFolder();
const options = { seconds: 60, effort: 20 };
const plannerSetup = { planner, options };
const threeWays = (objective?) => readScenario(JSON.parse(JSON.stringify(threeWaysFile(objective))));
const planBy = async (objective, own: object = options) =>
  (await planner.plan(wholeHorizon(threeWays(objective)), { seconds: 60, ...own })).plan;
const pairOf = ({ measures }) => [measures.cost, measures.lateness];
const OPEN_ENDS = { cost: {}, lateness: {} };
const HALFWAY = fuzzy('max-min', { cost: { best: 100, worst: 2100 }, lateness: { best: 0, worst: 40 } });

describe('a timed scenario', () => {
  it.each([
    ['lexicographic', { method: 'lexicographic', order: ['unmet', 'co2Kg'] }, [100, 40], 100],
    ['weighted', { method: 'weighted', weights: { cost: 1, lateness: 1 } }, [40, 80], 120],
    ['goals, service first', goals({ lateness: 20, cost: 1000 }), [1100, 20], 100],
    ['goals, budget first', goals({ cost: 1000, lateness: 15 }), [100, 40], 25],
    ['max-min', HALFWAY, [1100, 20], 0.5],
    ['max-min with a payoff table', fuzzy('max-min', OPEN_ENDS), [100, 40], 100 / 140],
    ['additive', fuzzy('additive', OPEN_ENDS), [100, 40], 0.95 + 100 / 140],
    [
      'additive with a floor',
      fuzzy('additive', { cost: {}, lateness: { atLeast: 0.85 } }),
      [1100, 20],
      0.45 + 120 / 140,
    ],
  ])('is planned by %s', async (_, objective, pair, score) => {
    const plan = await planBy(objective);
    expect([plan.status, plan.flags, pairOf(plan)]).toEqual(['optimal', [], pair]);
    expect(plan.score).toBeCloseTo(score, 6);
    expect(Math.abs(Number(plan.bound) - score)).toBeLessThanOrEqual(1e-4 * score);
    expect(checkPlan(initialConditions(threeWays(objective)), plan)).toMatchObject({ faults: [], score: plan.score });
  });

  it('lists each goal with its deviation, or its ends and satisfaction', async () => {
    expect((await planBy(goals({ lateness: 20, cost: 1000 }))).deviations).toEqual([0, 100]);
    expect((await planBy(fuzzy('max-min', { cost: { worst: 160 }, lateness: {} }))).goals).toEqual([
      { measure: 'cost', value: 40, best: 0, worst: 160, satisfaction: 0.75 },
      { measure: 'lateness', value: 80, best: 0, worst: 140, satisfaction: expect.closeTo(60 / 140) },
    ]);
  });

  it('spends what its goals leave on service, also under a time limit', async () => {
    expect(pairOf(await planBy(goals({ cost: 1500 }), { seconds: 100 }))).toEqual([1100, 20]);
  });

  it('gets the nearest plan, with a flag, where no plan keeps every goal', async () => {
    const plan = await planBy(fuzzy('additive', { cost: { best: 0, worst: 50 }, lateness: { best: 0, worst: 50 } }));
    expect(plan).toMatchObject({ status: 'feasible', bound: null, measures: { cost: 40, lateness: 80 } });
    expect(plan.flags).toMatchObject([
      { kind: 'goal-missed', message: expect.stringMatching(/^lateness is 80.* 50;/) },
    ]);
  });

  it('gives a scarce item to the more urgent demand if the goal is `unmet`', async () => {
    const scenario = threeWays(goals({ unmet: 0 }));
    scenario.supplies[0].quantity = 10;
    scenario.demands.push({ id: 'clinic', node: 'town', item: 'kit', quantity: 10, due: at(12), priority: 2 });
    const { plan } = await planner.plan(wholeHorizon(scenario), options);
    expect(plan).toMatchObject({ status: 'optimal', deviations: [10], served: [{ demand: 'clinic', quantity: 10 }] });
  });

  it('is refused where a goal has its ends the wrong way round, or fairness would weigh shortage anew', () => {
    expect(() => threeWays(fuzzy('max-min', { cost: { best: 9, worst: 1 } }))).toThrow(
      /goals\[0\].best: must be below/,
    );
    expect(() => readScenario({ ...threeWays(HALFWAY), fairness: 0.5 })).toThrow(
      /fairness: works with "lexicographic"/,
    );
  });

  it('takes no news that sets fairness', () => {
    const check = (fairness) => () =>
      new EventValidator(threeWays(HALFWAY)).check(news('fair', 0, 'fairness.changed', { fairness }));
    expect(check(0.5)).toThrow(/data.fairness: works with "lexicographic"/);
    expect(check(0)).not.toThrow();
  });

  it('gets the same plan from the same effort and seed, where the search steers towards the goals', async () => {
    const scenario = readScenario({
      ...readCase('thesis/denizli-40v-3x-t4-gap0.json'),
      objective: fuzzy('max-min', OPEN_ENDS),
    });
    const once = async () => ({
      ...(await planner.plan(wholeHorizon(scenario), { seconds: 1, effort: 0.3, seed: 7 })).plan,
      seconds: 0,
    });
    const plan = await once();
    expect(plan.satisfaction).toBeGreaterThan(0.5);
    expect(await once()).toEqual(plan);
  });
});

describe('an operation with goals', () => {
  it('holds what it has spent against its budget', async () => {
    // The helicopter and truck of the first plan leave 100 for the new need: enough for a truck, and for no flight.
    const more = news('more', 4, 'demand.updated', { id: 'more', node: 'town', item: 'kit', quantity: 5, due: at(6) });
    const outcome = await replay(threeWays(goals({ cost: 1200, lateness: 0 })), [more], plannerSetup);
    expect([pairOf(outcome), outcome.deviations]).toEqual([
      [1200, 40],
      [0, 40],
    ]);
  });

  it('counts a pinned dispatch against its budget', async () => {
    const pin = news('pin', 0, 'dispatch.added', {
      dispatch: 'flight',
      link: 'airlift',
      fleet: 'helicopters',
      depart: at(0),
      load: { kit: 5 },
    });
    const outcome = await replay(threeWays(goals({ cost: 1050, lateness: 0 })), [pin], plannerSetup);
    expect([pairOf(outcome), outcome.deviations]).toEqual([
      [1040, 40],
      [0, 40],
    ]);
  });

  it.each(POLICIES)('is replayed under the policy %s', async (policy) => {
    const outcome = await replay(threeWays(fuzzy('additive', OPEN_ENDS)), [], plannerSetup, undefined, policy);
    expect([pairOf(outcome), outcome.satisfaction]).toEqual([[100, 40], expect.closeTo(0.95 + 100 / 140)]);
  });

  it('keeps the ends of its goals through a closure, and finds them anew when the need changes', async () => {
    const endsOf = (operation) => planOf(operation).goals?.map(({ worst }) => worst);
    const first = (await stepByEvents(openOperation(threeWays(fuzzy('max-min', OPEN_ENDS))), [], plannerSetup))
      .operation;
    const closed = (
      await stepByEvents(first, [news('slide', 0, 'route.closed', { links: ['highway', 'airlift'] })], plannerSetup)
    ).operation;
    expect([endsOf(first), endsOf(closed), pairOf(planOf(closed))]).toEqual([
      [2000, 140],
      [2000, 140],
      [40, 80],
    ]);
    expect(planner.repair(problemOf(closed)).plan.satisfaction).toBeCloseTo(60 / 140);
    const halved = await stepByEvents(
      closed,
      [news('less', 0, 'demand.updated', { id: 'kits', quantity: 5 })],
      plannerSetup,
    );
    expect(endsOf(halved.operation)).toEqual([1000, 70]);
  });
});

it('a live operation is planned by its goals, and a scenario that is too large for them is refused', async () => {
  const env = { DATABASE_URL: await freshDatabase(), LIFELINE_REPLAN_SECONDS: '60' };
  const server = await launch(['bin/lifeline', 'serve', '--port', '0'], env);
  try {
    const api = client(server.address);
    await api.post('/api/scenarios?clock=events', threeWaysFile(fuzzy('max-min', OPEN_ENDS)));
    expect(pairOf(await api.planWhere('valley'))).toEqual([100, 40]);
    // One helicopter, with half the kits, is now fairer to both goals than the train.
    await api.post('/api/scenarios/valley/events', sentEvent('slide', 0, 'route.closed', { links: ['highway'] }));
    expect(await api.planWhere('valley', ({ causes }) => causes.includes('slide'))).toMatchObject({
      measures: { cost: 1000, lateness: 70 },
      satisfaction: 0.5,
    });
    expect(
      await api.post('/api/scenarios', { ...readCase('quake/national-1.json'), objective: HALFWAY }),
    ).toMatchObject({
      status: 422,
      body: { errors: [{ field: 'objective.method', message: expect.stringContaining('too large for "max-min"') }] },
    });
  } finally {
    await server.stop();
  }
});

describe('lifeline plan', () => {
  const file = write('three-ways.json', threeWaysFile(HALFWAY));

  it('gives the payoff table and the whole front, and every point passes the checker', async () => {
    const { stdout } = await lifeline(
      'plan',
      file,
      '--front',
      '--payoff',
      'cost,lateness,co2Kg',
      '--effort',
      '20',
      '--json',
    );
    const { payoff, front } = JSON.parse(stdout);
    expect(payoff).toMatchObject({
      best: { cost: 0, lateness: 0, co2Kg: 0 },
      worst: { cost: 2000, lateness: 140, co2Kg: 1000 },
    });
    expect(front.points.map(pairOf)).toEqual([
      [0, 140],
      [40, 80],
      [100, 40],
      [1100, 20],
      [2000, 0],
    ]);
    for (const point of front.points) {
      expect(point.status).toBe('optimal');
      expect(checkPlan(initialConditions(threeWays()), point)).toMatchObject({ faults: [], measures: point.measures });
    }
    expect((await lifeline('check', file, write('plan.json', stdout))).stdout).toMatch(
      /keeps every rule[^]*cost +1,100 +100 +2,100 +0.5000/,
    );
  });

  it('reads goals from a workbook, and serves all it can along a front of cost and carbon', async () => {
    const workbook = join(folder, 'goals.xlsx');
    await lifeline('convert', file, workbook);
    const { stdout } = await lifeline(
      'plan',
      workbook,
      '--front',
      'cost,co2Kg',
      '--effort',
      '20',
      '--out',
      join(folder, 'plan.xlsx'),
    );
    expect(stdout).toContain('optimal, satisfaction 0.5000');
    expect(stdout).toMatch(/with the least unmet\n.*\n1 +40 +300 +80 +1 +optimal\n2 +100 +100 +40 +1 +optimal\n\n/);
    expect((await lifeline('check', file, join(folder, 'plan.xlsx'))).code).toBe(0);
  });

  const large = (objective) => write(`${objective.method}.json`, { ...readCase('quake/national-1.json'), objective });
  it.each([
    [
      ['plan', large(HALFWAY)],
      /too large for "max-min": it has [\d,]+ possible departures.*"lexicographic" and "weighted"/,
    ],
    [['replay', large(goals({ cost: 1 })), 'test/cases/quake/national-1.events.jsonl'], /too large for "goals"/],
  ])('refuses a scenario that is too large for its method (%#)', async (args, message) => {
    expect(await lifeline(...args)).toEqual({ code: 2, stdout: '', stderr: expect.stringMatching(message) });
  });

  it('refuses a front that is too large or makes no sense', () => {
    expect(() => requestOf(readScenario(readCase('quake/tenfold-1.json')), { front: true })).toThrow(
      /--front: .*too large for a front: it has up to/,
    );
    expect(() => requestOf(threeWays(), { front: 'cost,co2kg' })).toThrow('the nearest known is "co2Kg"');
    expect(() => requestOf(threeWays(), { front: true, hold: 'cost' })).toThrow('--hold: cost is one of the two');
  });
});
