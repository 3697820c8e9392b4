import { describe, expect, it } from '@jest/globals';
import fc from 'fast-check';
import { checkPlan, initialConditions, isClosed, strengthAt, termsAt, unitsOf } from '#domain';
import { evolve, foldNews, openOperation, replay } from '#operation';
import { wholeHorizon } from '#planning';
import { operations, runs, scenarios } from './support/arbitrary.js';
import { testPlanner } from './support/planner.js';
import { at, news, valley } from './support/valley.js';

const planner = testPlanner();
const quick = { planner, options: { seconds: 60, effort: 0.02, path: 'search' as const } };
const slack = (value) => 1e-4 * Math.abs(value) + 1e-6;

function stageValues({ objective }, plan) {
  if (objective?.method === 'weighted') return [plan.score];
  return (objective?.order ?? ['lateness', 'cost']).map((measure) => plan.measures[measure]);
}

/** Follows each unit through each node, apart from the checker: nothing may leave that was neither brought nor supplied. */
function expectCargoConserved(scenario, { dispatches, deliveries, served }) {
  const links = new Map<string, { from: string; to: string }>(scenario.links.map((link) => [link.id, link]));
  const moves = [
    ...scenario.supplies.map(({ node, unit, quantity = Infinity, at }) => ({
      node,
      at: at ?? scenario.time.start,
      load: { [unit]: quantity },
      sign: 1,
    })),
    ...dispatches.flatMap(({ link, depart, arrive, load, status }) => [
      { node: links.get(link)?.from, at: depart, load, sign: -1 },
      ...(arrive
        ? [{ node: links.get(link)?.[status === 'recalled' ? 'from' : 'to'], at: arrive, load, sign: 1 }]
        : []),
    ]),
    ...deliveries.map((delivery) => ({ ...delivery, sign: -1 })),
  ].sort((a, b) => Date.parse(a.at) - Date.parse(b.at) || b.sign - a.sign);
  const stock = new Map();
  for (const { node, load, sign } of moves) {
    for (const [unit, count] of Object.entries<number>(load)) {
      stock.set(`${node} ${unit}`, (stock.get(`${node} ${unit}`) ?? 0) + sign * count);
      expect(stock.get(`${node} ${unit}`)).toBeGreaterThanOrEqual(0);
    }
  }
  for (const { id: item } of scenario.items) {
    const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0);
    const opened = sum(
      deliveries.flatMap(({ load }) =>
        unitsOf(scenario).map(({ id, contents }) => (load[id] ?? 0) * (contents[item] ?? 0)),
      ),
    );
    const ids = scenario.demands.filter((demand) => demand.item === item).map(({ id }) => id);
    expect(
      sum(served.filter(({ demand }) => ids.includes(demand)).map(({ quantity }) => quantity)),
    ).toBeLessThanOrEqual(opened + 1e-6);
  }
}

describe('on random scenarios', () => {
  it('both paths give valid plans, no score is below the optimum, and no bound is above it', async () => {
    let shipping = 0;
    await fc.assert(
      fc.asyncProperty(scenarios, async (scenario) => {
        const { plan: exact } = await planner.plan(wholeHorizon(scenario), { seconds: 60, effort: 60, path: 'exact' });
        const { plan: searched } = await planner.plan(wholeHorizon(scenario), {
          seconds: 60,
          effort: 0.1,
          path: 'search',
        });
        expect(exact.status).toBe('optimal');
        for (const plan of [exact, searched]) {
          const withoutManifests = {
            ...plan,
            dispatches: plan.dispatches.map((dispatch) => ({ ...dispatch, manifests: undefined })),
          };
          expect(checkPlan(initialConditions(scenario), plan)).toMatchObject({
            faults: [],
            flags: plan.flags.filter(({ kind }) => kind === 'beyond-horizon'),
            measures: plan.measures,
          });
          expect(checkPlan(initialConditions(scenario), withoutManifests).faults).toEqual([]);
          expectCargoConserved(scenario, plan);
          expect(plan.bound).toBeLessThanOrEqual(exact.score + slack(exact.score));
        }
        const [best, found] = [stageValues(scenario, exact), stageValues(scenario, searched)];
        const decisive = best.findIndex((value, stage) => Math.abs(value - found[stage]) > slack(value));
        if (decisive >= 0) expect(found[decisive]).toBeGreaterThan(best[decisive]);
        if (searched.status === 'optimal') expect(decisive).toBe(-1);
        if (exact.dispatches.length) shipping++;
      }),
      runs(50),
    );
    expect(shipping).toBeGreaterThan(runs(50).numRuns / 2);
  });

  it('a replay with no news keeps every rule of a plan, window or not', async () => {
    await fc.assert(
      fc.asyncProperty(scenarios, async (scenario) => {
        const outcome = await replay(scenario, [], quick);
        expect(checkPlan(initialConditions(scenario), outcome)).toMatchObject({
          faults: [],
          measures: outcome.measures,
        });
      }),
      runs(40),
    );
  });
});

describe('on random event streams', () => {
  // Few random closures catch a vehicle that then waits.
  const heldUp = [
    valley(),
    [news('slide', 9, 'route.closed', { links: ['highway'], until: at(14), underway: 'wait' })],
  ];

  it.each(['search', 'exact'] as const)(
    'cargo is conserved, and nothing leaves that the news so far forbids (%s)',
    async (path) => {
      const statuses = new Set();
      await fc.assert(
        fc.asyncProperty(operations, async ([scenario, events]) => {
          const outcome = await replay(scenario, events, { planner, options: { seconds: 60, effort: 0.3, path } });
          const conditions = foldNews(scenario, events);
          const verdict = checkPlan(conditions, outcome, { nextPeriod: scenario.time.periods });
          expect(verdict).toMatchObject({ faults: [], measures: outcome.measures });
          expectCargoConserved(conditions.scenario, outcome);
          for (const dispatch of outcome.dispatches) {
            const from = Date.parse(dispatch.depart);
            const known = foldNews(
              scenario,
              events.filter(({ time }) => Date.parse(time) <= from),
            );
            const terms = termsAt(known, scenario.links.filter(({ id }) => id === dispatch.link)[0], from);
            const { count, grounded } = strengthAt(
              known,
              scenario.fleets.filter(({ id }) => id === dispatch.fleet)[0],
              from,
            );
            expect(isClosed(known, dispatch.link, { from, until: from + terms.hours * 3_600_000 })).toBe(false);
            expect(dispatch.vehicles).toBeLessThanOrEqual(Math.min(count, terms.maxVehicles ?? Infinity));
            expect(dispatch.manifests?.filter(({ vehicle }) => grounded.has(vehicle))).toEqual([]);
            const { vehicleType } = scenario.fleets.find(({ id }) => id === dispatch.fleet);
            const { grossKg = 0 } = scenario.vehicleTypes.find(({ id }) => id === vehicleType);
            expect(grossKg).toBeLessThanOrEqual(terms.maxGrossKg ?? Infinity);
            const { departures } = scenario.links.find(({ id }) => id === dispatch.link);
            expect(departures?.some((time) => dispatch.depart.includes(time))).not.toBe(false);
            statuses.add(dispatch.status);
          }
        }),
        { ...runs(80), examples: [[heldUp]] },
      );
      expect([...statuses].sort()).toEqual(['delayed', 'recalled', 'released']);
    },
  );

  it('a repeated event changes nothing, and neither does the order of the file', async () => {
    const withoutTimings = (outcome) => ({
      ...outcome,
      seconds: 0,
      versions: outcome.versions.map((version) => ({ ...version, seconds: 0 })),
    });
    await fc.assert(
      fc.asyncProperty(operations, async ([scenario, events]) => {
        const once = await replay(scenario, events, quick);
        const twice = await replay(scenario, [...events.toReversed(), ...events], quick);
        expect(withoutTimings(twice)).toEqual(withoutTimings(once));
        const informed = evolve(openOperation(scenario), events);
        expect(evolve(informed, events)).toBe(informed);
      }),
      runs(30),
    );
  });

  it('the conditions are the same whichever event arrives last', () => {
    fc.assert(
      fc.property(operations, ([scenario, events]) => {
        const oneByOne = events
          .toReversed()
          .reduce((operation, event) => evolve(operation, [event]), openOperation(scenario));
        expect(oneByOne.conditions).toEqual(foldNews(scenario, events));
      }),
      runs(200),
    );
  });
});
