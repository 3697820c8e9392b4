import { describe, expect, it } from '@jest/globals';
import { readScenario } from '#domain';
import { wholeHorizon } from '#planning';
import { EASINGS, edited } from '../bench/easings.js';
import { generate, SHAPES } from '../bench/generate.js';
import { testPlanner } from './support/planner.js';
import { at, readCase, valley } from './support/valley.js';

// Everything here is bounded by effort, so a slow machine gets the same plans.
const planner = testPlanner();
const planOf = async (scenario, effort, more = {}) =>
  (await planner.plan(wholeHorizon(scenario), { seconds: 0, effort, ...more })).plan;
const monsoon = (name) => readScenario(readCase(`monsoon/${name}.json`));

describe('the monsoon case', () => {
  const expected = readCase('monsoon/expected.json');

  it.each([
    ['district-1-weighted', 0.5],
    ['hamlets-1-weighted', 1],
    ['province-1-weighted', 3],
    ['season-1-weighted', 1],
  ])('%s, at effort %d, is within 2%% of the expected score', async (name, effort) => {
    const { score, bound } = await planOf(monsoon(name), effort);
    expect(score).toBeLessThan(1.02 * expected[name].score);
    expect(bound).toBeLessThan(score);
  });

  it.each(['district-1', 'hamlets-1'])(
    '%s has nothing late, and costs at most 2%% more than expected',
    async (name) => {
      const { measures, bounds } = await planOf(monsoon(name), 1);
      expect([measures.lateness, bounds?.lateness]).toEqual([0, 0]);
      expect(measures.cost).toBeLessThan(1.02 * expected[name].cost);
    },
  );

  it('beats the rule of thumb with next to no effort, and is not cut short', async () => {
    const { score, flags } = await planOf(monsoon('province-1-weighted'), 0.01);
    expect(score).toBeLessThan(expected['province-1-weighted'].ruleOfThumb / 2);
    expect(flags).toEqual([]);
  });
});

describe.each(SHAPES)('a small $name response', ({ name, shape }) => {
  const small = generate(
    name,
    { ...shape, echelons: shape.echelons.map((count) => Math.ceil(count / 3)), objective: 'weighted' },
    3,
  );

  it('falls off no cliff with a finer clock or smaller pieces', async () => {
    // A search this short is noisy; the benchmark holds longer ones to 2%.
    const { score } = await planOf(small, 0.2);
    for (const easing of ['finer clock', 'pieces × 1,000'])
      expect((await planOf(edited(small, EASINGS[easing]), 0.2)).score).toBeLessThan(1.3 * score);
  });
});

it('the tight model proves a plan that has too many departures for the whole one', async () => {
  const scenario = valley((file) => {
    Object.assign(file.time, { periodMinutes: 1, periods: 3000 });
    for (const node of file.nodes) delete node.storage;
    for (const fleet of file.fleets) fleet.count = 100;
    file.supplies = [{ node: 'depot', unit: 'kit', quantity: 13 }];
    file.demands = [{ id: 'kits', node: 'town', item: 'kit', quantity: 13, due: at(12) }];
  });
  expect(await planOf(scenario, 1)).toMatchObject({
    status: 'optimal',
    solver: { path: 'exact' },
    bounds: { lateness: 0, cost: 200 },
  });
});

it('plans 200,000 periods of a minute', async () => {
  const scenario = valley((file) => Object.assign(file.time, { periodMinutes: 1, periods: 200_000 }));
  expect((await planOf(scenario, 0.1)).measures).toMatchObject({ cost: 100, lateness: 0, unmet: 0 });
});

it('a plan that has not looked at every need says so', () => {
  const { plan } = planner.repair(wholeHorizon(readScenario(readCase('quake/tenfold-1.json'))));
  expect(plan.flags).toMatchObject([{ kind: 'cut-short' }]);
});
