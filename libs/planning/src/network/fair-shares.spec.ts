import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { replay } from '#operation';
import { runs, scenarios } from '../../../../test/support/arbitrary.js';
import { testPlanner } from '../../../../test/support/planner.js';
import { at, news, valley } from '../../../../test/support/valley.js';
import { explain } from '../explain/explain.js';
import { wholeHorizon } from '../problem.js';

const planner = testPlanner();

/** A near and a far town need 200 kits each, and the depot has 20 pallets of ten. */
const towns = (fairness, edit = (scenario) => scenario) =>
  valley((scenario) => {
    scenario.fairness = fairness;
    scenario.loadUnits = [{ id: 'pallet', contents: { kit: 10 }, weightKg: 1000 }];
    scenario.supplies = [{ node: 'depot', unit: 'pallet', quantity: 20 }];
    scenario.nodes.push({ id: 'hamlet' });
    scenario.links[1] = { id: 'pass', from: 'depot', to: 'hamlet', mode: 'road', hours: 20, costPerVehicle: 900 };
    scenario.demands = ['town', 'hamlet'].map((node) => ({ id: node, node, item: 'kit', quantity: 200, due: at(6) }));
    edit(scenario);
  });

const servedIn = ({ served }) =>
  ['town', 'hamlet'].map((id) => served.reduce((sum, { demand, quantity }) => sum + (demand === id ? quantity : 0), 0));

describe.each(['exact', 'search'] as const)('on the %s path', (path) => {
  const plan = async (scenario) =>
    (await planner.plan(wholeHorizon(scenario), { seconds: 60, effort: 0.5, path })).plan;

  it.each([
    ['no fairness starves the far town', 0, undefined, [200, 0]],
    ['full fairness gives each half', 1, undefined, [100, 100]],
    ['half fairness gives the far town half of its even share', 0.5, undefined, [150, 50]],
    [
      'it holds against a weighted objective',
      1,
      (s) => (s.objective = { method: 'weighted', weights: { cost: 1, lateness: 1 } }),
      [100, 100],
    ],
    ['it holds against a higher priority', 1, (s) => (s.demands[0].priority = 5), [100, 100]],
    ['shares follow the size of the need', 1, (s) => (s.demands[0].quantity = 600), [150, 50]],
    ['nothing is kept for a town that cannot be reached', 1, (s) => (s.links[1].closed = [{}]), [200, 0]],
    [
      'stock that only one town can use counts for that town',
      1,
      (s) => s.supplies.push({ node: 'hamlet', unit: 'pallet', quantity: 4 }),
      [120, 120],
    ],
  ])('%s', async (_, fairness, edit, expected) => {
    expect(servedIn(await plan(towns(fairness, edit)))).toEqual(expected);
  });

  it('an odd pallet goes to one of them', async () => {
    expect(servedIn(await plan(towns(1, (s) => (s.supplies[0].quantity = 21)))).sort()).toEqual([100, 110]);
  });

  it('a shortage of trucks is shared too', async () => {
    const oneTruck = (s) => {
      delete s.supplies[0].quantity;
      s.fleets[0].count = 1;
      s.links[1].hours = 8;
      for (const demand of s.demands) demand.quantity = 800;
    };
    expect(servedIn(await plan(towns(0, oneTruck)))).toEqual([600, 0]);
    const [near, far] = servedIn(await plan(towns(1, oneTruck)));
    expect(Math.min(near, far)).toBeGreaterThanOrEqual(path === 'exact' ? 200 : 100);
  });
});

it('counts what a place has already had, when fairness is set during an operation', async () => {
  const events = [
    news('fair', 5, 'fairness.changed', { fairness: 1 }),
    news('more', 5, 'supply.added', { node: 'depot', unit: 'pallet', quantity: 10 }),
  ];
  const outcome = await replay(
    towns(0, (s) => (s.supplies[0].quantity = 10)),
    events,
    { planner, options: { seconds: 60, effort: 0.5 } },
  );
  expect(servedIn(outcome)).toEqual([100, 100]);
});

it('has its price shown', async () => {
  const problem = wholeHorizon(towns(1));
  const { plan } = await planner.plan(problem, { seconds: 60, effort: 1 });
  expect((await explain({ subject: { problem, plan }, withTrials: true })).fairness).toMatchObject({
    with: { leastShare: 0.5 },
    without: { leastShare: 0 },
    price: { cost: 800, lateness: 1400, unmet: 0 },
  });
});

it('claims to be optimal, or to have a bound, only where that is true of the score', async () => {
  const options = { seconds: 60, effort: 5, path: 'exact' as const };
  expect((await planner.plan(wholeHorizon(towns(1)), options)).plan).toMatchObject({ status: 'feasible', bound: null });
  expect((await planner.plan(wholeHorizon({ ...valley(), fairness: 1 }), options)).plan).toMatchObject({
    status: 'optimal',
    score: 100,
  });
  await fc.assert(
    fc.asyncProperty(scenarios, async (scenario) => {
      const { plan: fair } = await planner.plan(wholeHorizon({ ...scenario, fairness: 1 }), options);
      if (fair.bound === null) return expect(fair.status).toBe('feasible');
      const { plan: best } = await planner.plan(wholeHorizon(scenario), options);
      expect(fair.bound).toBeLessThanOrEqual(best.score * 1.0001 + 1e-6);
    }),
    runs(10),
  );
});
