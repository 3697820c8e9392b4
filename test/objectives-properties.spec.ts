import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { checkPlan, initialConditions, MEASURES } from '#domain';
import { foldNews, replay } from '#operation';
import { planHere, wholeHorizon } from '#planning';
import { findTradeOffs } from '../libs/planning/src/goals/trade-offs.js';
import { operations, runs, scenarios } from './support/arbitrary.js';
import { testPlanner } from './support/planner.js';
import { fuzzy, goals } from './support/three-ways.js';

const planner = testPlanner();
const slack = (value) => 2e-4 * Math.abs(value) + 1e-4;
const pairs = fc.shuffledSubarray([...MEASURES], { minLength: 2, maxLength: 2 });

it('no method, payoff row or front point is beaten on its own terms by a plan that another has found', async () => {
  let conflicts = 0;
  await fc.assert(
    fc.asyncProperty(scenarios, pairs, async (scenario, [a, b]) => {
      const planBy = async (objective) =>
        (await planner.plan(wholeHorizon({ ...scenario, objective }), { seconds: 60, effort: 60 })).plan;
      const rows = [
        await planBy({ method: 'lexicographic', order: [a, b] }),
        await planBy({ method: 'lexicographic', order: [b, a] }),
      ];
      const found: Record<string, never> = {};
      const request = { scenario, payoff: [a, b], front: { between: [a, b] as never, points: 5, hold: [] } };
      await findTradeOffs({ ...request, stop: { effort: 60 }, seed: 1 }, (part) => Object.assign(found, part));
      const [payoff, points] = [found.payoff as { rows: { measures }[] }, (found.front as { points }).points];
      for (const [row, { measures }] of rows.entries())
        for (const name of [a, b])
          expect(Math.abs(payoff.rows[row].measures[name] - measures[name])).toBeLessThan(slack(measures[name]));

      const middle = (name) => (rows[0].measures[name] + rows[1].measures[name]) / 2;
      const objectives = [
        goals({ [a]: middle(a), [b]: 0 }),
        fuzzy('max-min', { [a]: {}, [b]: {} }),
        fuzzy('additive', { [a]: {}, [b]: {} }),
      ];
      const plans: Awaited<ReturnType<typeof planBy>>[] = [];
      for (const objective of objectives) plans.push(await planBy(objective));
      const known = [...rows, ...plans, ...points];
      for (const [index, plan] of plans.entries()) {
        expect(plan.status).toBe('optimal');
        const conditions = initialConditions({ ...scenario, objective: objectives[index] as never });
        for (const other of known) {
          const { faults, flags, deviations, score } = checkPlan(conditions, { ...other, goals: plan.goals });
          expect(faults).toEqual([]);
          if (flags.length || deviations?.[0]) continue;
          expect((deviations ? -1 : 1) * (score - plan.score)).toBeLessThan(slack(plan.score));
        }
      }
      expect(plans[0].deviations?.[0]).toBe(0);
      for (const { measures: own } of points) {
        const beats = ({ measures }) =>
          [a, b].every((name) => measures[name] <= own[name]) &&
          [a, b].some((name) => measures[name] < own[name] - slack(own[name]));
        expect(known.filter(beats)).toEqual([]);
      }
      if (points.length > 2) conflicts++;
    }),
    runs(5),
  );
  expect(conflicts).toBeGreaterThan(0);
});

it('a replay with goals keeps every rule, and repeats under the same effort', async () => {
  const objectives = fc.constantFrom(
    goals({ cost: 150, lateness: 100 }),
    fuzzy('max-min', { cost: {}, lateness: {} }),
    fuzzy('additive', { cost: { best: 0, worst: 400, atLeast: 0.3 }, unmet: {}, co2Kg: {} }),
  );
  const strict = {
    plan: (problem) => planHere(problem, { effort: 0.3 }),
    repair: (problem) => planner.repair(problem),
  };
  await fc.assert(
    fc.asyncProperty(operations, objectives, async ([given, events], objective) => {
      const scenario = { ...given, objective };
      const outcome = await replay(scenario, events, { planner, options: { seconds: 60, effort: 0.3 } });
      const { measures, score, dispatches } = outcome;
      const verdict = checkPlan(foldNews(scenario, events), outcome, { nextPeriod: scenario.time.periods });
      expect(verdict).toMatchObject({ faults: [], measures, score });
      expect(await replay(scenario, events, { planner: strict, options: { seconds: 60 } })).toMatchObject({
        dispatches,
        score,
      });
    }),
    runs(5),
  );
});
