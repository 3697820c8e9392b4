import { readdirSync } from 'node:fs';
import { describe, expect, it } from '@jest/globals';
import { readEvent, readScenario } from '#domain';
import { replay } from '#operation';
import { wholeHorizon } from '#planning';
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
    const { measures, bound, solver } = await planCase(`thesis/${name}.json`, 12);
    expect(solver.path).toBe('exact');
    expect(measures.lateness).toBeCloseTo(expected[name].lateness, 3);
    expect(Math.abs(measures.cost / expected[name].cost - 1)).toBeLessThan(0.001);
    expect(bound).toBeLessThanOrEqual(expected[name].cost + 0.01);
  });
});

describe('the quake case', () => {
  const expected = readCase('quake/expected.json');
  it.each([
    ['regional-1', 2, 1.1],
    ['regional-2', 2, 1.1],
    ['national-1', 5, 1.2],
    ['national-2', 5, 1.2],
  ])('%s, at effort %d, scores within %d times the LP bound', async (name, effort, most) => {
    const { score, bound, solver } = await planCase(`quake/${name}.json`, effort);
    expect(solver.path).toBe('search');
    expect(score / expected[name].bound).toBeLessThan(most);
    expect(Number(bound) / expected[name].bound).toBeGreaterThan(0.97);
    expect(bound).toBeLessThan(score);
  });
});
