import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { checkPlan, initialConditions, type Scenario } from '#domain';
import { replay } from '#operation';
import { wholeHorizon } from '#planning';
import { tourScenarios } from './support/arbitrary-tours.js';
import { eventsFor, runs, scenarios } from './support/arbitrary.js';
import { testPlanner } from './support/planner.js';
import { at, news } from './support/valley.js';

const planner = testPlanner();
const maybe = (...values) => fc.constantFrom(undefined, ...values);
const slack = (value) => 1e-4 * Math.abs(value) + 1e-6;

const limited = (plain: fc.Arbitrary<Scenario>) =>
  fc
    .tuple(plain, maybe(2, 5), maybe(0, 60, 150, 400), maybe(3, 5, 8), maybe(undefined, 4))
    .map(([scenario, noticeHours, budget, maxHoursPerDay, marginHours]) => ({
      ...scenario,
      time: { ...scenario.time, window: noticeHours ? undefined : scenario.time.window },
      fleets: scenario.fleets.map((fleet) => ({ ...fleet, maxHoursPerDay })),
      ...{ noticeHours, budget, marginHours },
    }));

/** Orders to send one drum from a fleet's base. */
function pinsFor({ fleets, links, vehicleTypes }) {
  const modeOf = ({ vehicleType }) => vehicleTypes.find(({ id }) => id === vehicleType).mode;
  const ways = fleets.flatMap((fleet) =>
    links
      .filter(({ from, mode }) => from === fleet.base && mode === modeOf(fleet))
      .map(({ id }) => ({ link: id, fleet: fleet.id })),
  );
  if (!ways.length) return fc.constant([]);
  return fc
    .array(fc.tuple(fc.constantFrom<object>(...ways), fc.integer({ min: 1, max: 5 })), { maxLength: 2 })
    .map((drawn) =>
      drawn.map(([way, turn], index) =>
        news(`pin${index}`, 2 * turn - 1.5, 'dispatch.added', {
          dispatch: `mine${index}`,
          ...way,
          depart: at(2 * turn + 2 * index),
          load: { drum: 1 },
        }),
      ),
    );
}

const planOf = async (scenario, path, effort) =>
  (await planner.plan(wholeHorizon(scenario), { seconds: 60, effort, path })).plan;
const firstStage = ({ objective }, plan) =>
  objective?.method === 'weighted' ? plan.score : plan.measures[objective?.order[0] ?? 'lateness'];

it('under notice, budget and hours, HiGHS proves its plan, and the search mostly finds one as good', async () => {
  let [all, alike, bound] = [0, 0, 0];
  await fc.assert(
    fc.asyncProperty(limited(scenarios), async (drawn) => {
      const free = { ...drawn, marginHours: undefined, budget: undefined };
      const scenario = { ...free, budget: 0.8 * (await planOf(free, 'search', 0.002)).measures.cost };
      const [exact, searched] = [await planOf(scenario, 'exact', 30), await planOf(scenario, 'search', 0.01)];
      const [best, found] = [firstStage(scenario, exact), firstStage(scenario, searched)];
      expect(exact.status).toBe('optimal');
      expect(found).toBeGreaterThanOrEqual(best - slack(best));
      for (const plan of [exact, searched]) expect(checkPlan(initialConditions(scenario), plan).faults).toEqual([]);
      all++;
      if (found <= best + slack(best)) alike++;
      if (exact.measures.cost > 0) bound++;
    }),
    runs(12),
  );
  expect(alike).toBeGreaterThan(0.7 * all);
  expect(bound).toBeGreaterThan(0);
});

it('a margin never makes a plan later, nor its bound higher than the optimum without it', async () => {
  await fc.assert(
    fc.asyncProperty(scenarios, async (scenario) => {
      const [plain, wide] = [
        await planOf(scenario, 'exact', 30),
        await planOf({ ...scenario, marginHours: 4 }, 'exact', 30),
      ];
      if (scenario.objective?.method !== 'lexicographic')
        expect(wide.measures.lateness).toBeLessThanOrEqual(plain.measures.lateness + slack(plain.measures.lateness));
      expect(wide.bound).toBeLessThanOrEqual(plain.score + slack(plain.score));
      if (wide.status === 'optimal') expect(wide.score).toBeLessThanOrEqual(plain.score + 2 * slack(plain.score));
    }),
    runs(5),
  );
});

it.each([
  ['shuttles', scenarios],
  ['tours', tourScenarios],
])('with %s, every version of a replay keeps every limit', async (_, plain) => {
  const withNews = limited(plain).chain((scenario) =>
    fc.tuple(
      fc.constant(scenario),
      fc.tuple(eventsFor(scenario), pinsFor(scenario)).map((both) => both.flat()),
    ),
  );
  let shipping = 0;
  await fc.assert(
    fc.asyncProperty(withNews, async ([scenario, events]) => {
      // The planner has each version checked, and `testPlanner` fails on one that is refused.
      const outcome = await replay(scenario, events, {
        planner,
        options: { seconds: 60, effort: 0.003, path: 'search' },
      });
      const isFlagged = outcome.flags.some(({ rule }) => rule === 'budget');
      expect(isFlagged).toBe(outcome.measures.cost > (scenario.budget ?? Infinity) + 1e-5);
      const isOrdered = outcome.dispatches.some(({ pinned }) => pinned);
      for (const { depart } of isOrdered ? [] : outcome.dispatches)
        expect(Date.parse(depart) - Date.parse(scenario.time.start)).toBeGreaterThanOrEqual(
          (scenario.noticeHours ?? 0) * 3_600_000,
        );
      if (outcome.dispatches.length) shipping++;
    }),
    runs(10),
  );
  expect(shipping).toBeGreaterThan(2);
});
