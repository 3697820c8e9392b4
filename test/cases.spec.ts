import { readdirSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { readEvent, readScenario } from '#domain';
import { replay } from '#operation';
import { wholeHorizon } from '#planning';
import { VARIANTS } from '../bench/variants.js';
import { testPlanner } from './support/planner.js';
import { readCase, readCaseEvents } from './support/valley.js';

// Everything here is bounded by effort, so a slow machine gets the same plans.
const planner = testPlanner();
const planCase = async (path, effort) =>
  (await planner.plan(wholeHorizon(readScenario(readCase(path))), { seconds: 0, effort })).plan;

describe.each(['exact', 'search'] as const)('on the %s path, the drill', (path) => {
  it.each(readdirSync('test/cases/drills'))('%s ends as expected', async (name) => {
    const events = readCaseEvents(`drills/${name}/events.jsonl`).map(readEvent);
    const outcome = await replay(readScenario(readCase(`drills/${name}/scenario.json`)), events, {
      planner,
      options: { seconds: 0, effort: 2, path },
    });
    const { cost, lateness, unmet } = readCase(`drills/${name}/expected.json`);
    expect(outcome.measures).toMatchObject({ cost, lateness, unmet });
  });
});

describe('the thesis case', () => {
  const expected = readCase('thesis/expected.json');
  it.each(Object.keys(expected))('%s has the least lateness, and then the least cost to 0.1%%', async (name) => {
    const { measures, bound, solver } = await planCase(`thesis/${name}.json`, 4.5);
    expect(solver.path).toBe('exact');
    expect(measures.lateness).toBeCloseTo(expected[name].lateness, 3);
    expect(Math.abs(measures.cost / expected[name].cost - 1)).toBeLessThan(0.001);
    expect(bound).toBeLessThanOrEqual(expected[name].cost + 0.01);
  });
});

describe('the quake case', () => {
  const expected = readCase('quake/expected.json');
  it.each([
    ['regional-1', 1],
    ['regional-2', 1],
    ['national-1', 2],
    ['national-2', 2],
  ])('%s, at effort %d, beats the expected score and proves nearly the LP bound', async (name, effort) => {
    const { score, bound, solver } = await planCase(`quake/${name}.json`, effort);
    expect(solver.path).toBe('search');
    expect(score).toBeLessThan(expected[name].trial);
    expect(Number(bound) / expected[name].bound).toBeGreaterThan(0.97);
    expect(bound).toBeLessThan(score);
  });

  const planVariant = async (edit, seed = 1) => {
    const scenario = readScenario(readCase('quake/regional-2.json'));
    edit(scenario);
    return { ...(await planner.plan(wholeHorizon(scenario), { seconds: 0, effort: 0.5, seed })).plan, seconds: 0 };
  };

  it.each(Object.keys(VARIANTS).filter((name) => name !== 'lateness, then cost'))(
    'with %s plans within 12%% of its own bound',
    async (name) => {
      const { score, bound } = await planVariant(VARIANTS[name]);
      expect(score / Number(bound)).toBeLessThan(1.12);
    },
  );

  it('with lateness before cost is about as prompt as with lateness alone, and cheaper', async () => {
    const alone = (await planVariant(VARIANTS['lateness alone'])).measures;
    const inOrder = (await planVariant(VARIANTS['lateness, then cost'])).measures;
    expect(inOrder.lateness / alone.lateness).toBeLessThan(1.03);
    expect(inOrder.cost).toBeLessThan(alone.cost);
  });

  it('gives the same plan for the same effort and seed, and another for another seed', async () => {
    const asItIs = () => undefined;
    const first = await planVariant(asItIs);
    expect(await planVariant(asItIs)).toEqual(first);
    expect((await planVariant(asItIs, 2)).dispatches).not.toEqual(first.dispatches);
  });
});
