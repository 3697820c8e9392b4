import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { EventValidator, InputError, type LifelineEvent, readEvent, rosterOf } from '#domain';
import { advance, evolve, needsPlan, openOperation, planOf, resumeOperation, stepByEvents } from '#operation';
import { Random } from '#optimize';
import { tourScenarios } from './support/arbitrary-tours.js';
import { runs, scenarios } from './support/arbitrary.js';
import { LongRun, nextNews } from './support/long-run.js';
import { testPlanner } from './support/planner.js';
import { at, sentEvent } from './support/valley.js';

const plannerSetup = {
  planner: testPlanner(),
  options: { seconds: 60, effort: 0.003, path: 'search' as const },
  live: true,
};
const pick = (...values) => fc.constantFrom(...values);
const some = (fields) => fc.record(fields, { requiredKeys: [] });

/** Corrections of every table, and additions that the rows can come to use. */
function statementsFor(scenario) {
  const of = (kind, rows, fields) =>
    fc
      .tuple(pick(...rows.map(({ id }) => id)), some(fields))
      .map(([id, data]) => [`${kind}.corrected`, { id, ...data }]);
  const withdrawn = pick(true, true, false);
  const hours = pick(null, ['06:00-09:00'], ['10:00-20:00']);
  return fc.oneof(
    of('item', scenario.items, { weightKg: pick(10, 600, 5000), volumeM3: pick(null, 3), priority: pick(0, 5) }),
    of('load-unit', scenario.loadUnits, {
      weightKg: pick(50, 900),
      slots: pick(1, 4, 9),
      contents: pick({ water: 1 }, { tent: 1, kit: 2 }),
    }),
    of('container', scenario.containers, { slots: pick(1, 12), maxKg: pick(null, 250), accepts: pick(null, ['kit']) }),
    of('vehicle-type', scenario.vehicleTypes, {
      maxKg: pick(null, 200, 400),
      carries: pick(null, { tank: 1 }, { box: 3 }),
      grossKg: pick(1000, 40_000),
      costPerKm: pick(null, 2),
      costPerHour: pick(null, 7),
      stopMinutes: pick(null, 200),
      operatingHours: hours,
    }),
    of('node', scenario.nodes, { storage: pick(null, 0, 1), containersPerPeriod: pick(null, 0), openHours: hours }),
    of('node', scenario.nodes, { withdrawn }),
    of('link', scenario.links, {
      hours: pick(0.5, 7),
      km: pick(null, 500),
      costPerKg: pick(null, 1),
      departures: pick(null, ['12:00']),
      withdrawn,
    }),
    of('fleet', scenario.fleets, {
      count: pick(0, 1, 4),
      maxStops: pick(null, 1),
      maxTripHours: pick(null, 3),
      maxHoursPerDay: pick(null, 2),
      withdrawn,
    }),
    pick(...scenario.fleets).map((fleet) => [
      'fleet.corrected',
      { id: fleet.id, count: fleet.count + 1, vehicles: [...rosterOf(fleet, fleet.count), 'New'] },
    ]),
    some({ marginHours: pick(null, 3), noticeHours: pick(null, 4), budget: pick(null, 0, 150) }).map((data) => [
      'settings.changed',
      data,
    ]),
    pick(
      ['horizon.extended', { until: at(50) }],
      ['load-unit.added', { id: 'bale', contents: { kit: 3 }, weightKg: 90 }],
      ['demand.updated', { id: 'need0', everyDays: 0.5 }],
      ['demand.updated', { id: 'need1', quantity: 30 }],
    ),
  );
}

/** Each is heard at its hour, and may be dated some hours before. */
const corrected = (drawn) =>
  drawn.chain((scenario) =>
    fc.tuple(
      fc.constant(scenario),
      fc.array(fc.tuple(statementsFor(scenario), fc.integer({ min: 1, max: 4 }), pick(0, 0, 5)), {
        minLength: 3,
        maxLength: 6,
      }),
    ),
  );

async function settled(start, pending: LifelineEvent[]) {
  let operation = start;
  for (let rest = pending; rest.length || needsPlan(operation);) {
    const step = await stepByEvents(operation, rest, plannerSetup);
    [operation, rest] = [step.operation, rest.slice(step.taken.length)];
  }
  return operation;
}

const factsOf = ({ progress }) =>
  progress.departed.map(({ dispatch: { id, link, fleet, depart, vehicles, load } }) => ({
    id,
    link,
    fleet,
    depart,
    vehicles,
    load,
  }));

function isAccepted(scenario, earlier, event) {
  try {
    new EventValidator(scenario, earlier).check(event);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

it.each([
  ['shuttles', scenarios],
  ['tours', tourScenarios],
])('no correction alters what has left, or keeps %s from being planned', async (_, drawn) => {
  let departedBefore = 0;
  await fc.assert(
    fc.asyncProperty(corrected(drawn), async ([scenario, told]) => {
      let [operation, hours] = [await settled(openOperation(scenario), []), 0];
      for (const [turn, [[type, data], wait, delay]] of told.entries()) {
        hours += wait;
        const event = readEvent(sentEvent(`e${turn}`, hours - delay, type, data));
        if (!isAccepted(scenario, operation.news, event)) continue;
        const before = await settled(operation, [readEvent(sentEvent(`t${turn}`, hours, 'clock.advanced'))]);
        const informed = evolve(before, [event]);
        expect(factsOf(informed)).toEqual(factsOf(before));
        departedBefore += factsOf(before).length;
        operation = await settled(before, [event]);
        // The checker throws on any fault in the past or the plan.
        expect(
          planOf(resumeOperation(scenario, operation.news, JSON.parse(JSON.stringify(operation.progress)))),
        ).toEqual(planOf(operation));
      }
      do operation = await settled(advance(operation, Infinity), []);
      while (operation.progress.nextPeriod < operation.conditions.scenario.time.periods);
      expect(planOf(operation).dispatches).toHaveLength(factsOf(operation).length);
    }),
    runs(8),
  );
  expect(departedBefore).toBeGreaterThan(5);
});

it('corrections amid other news give the same plans whether or not history is settled, while the end moves', async () => {
  let settlings = 0;
  await fc.assert(
    fc.asyncProperty(fc.oneof(scenarios, tourScenarios), fc.nat(), async (drawn, seed) => {
      const demands = drawn.demands.with(0, { ...drawn.demands[0], everyDays: 0.5 });
      const scenario = { ...drawn, demands, planAheadHours: 24 };
      const [whole, settling] = [
        new LongRun(scenario),
        new LongRun(scenario, { keptHours: 6, leastHours: 4, leastRows: 1 }),
      ];
      const [random, statements] = [new Random(seed), fc.sample(statementsFor(scenario), { seed, numRuns: 24 })];
      for (const [turn, [type, data]] of statements.entries()) {
        const hours = 2 * turn + 0.5;
        const event =
          turn % 2
            ? readEvent(sentEvent(`c${turn}`, hours, type, data))
            : nextNews(random, whole.operation, hours, turn);
        if (turn % 2 && !isAccepted(scenario, whole.operation.news, event)) continue;
        for (const run of [whole, settling]) await run.tell(event);
        expect({ event, dispatches: settling.plan.dispatches }).toEqual({ event, dispatches: whole.plan.dispatches });
        for (const [name, value] of Object.entries<number>(whole.plan.measures))
          expect(settling.plan.measures[name]).toBeCloseTo(value, 3);
      }
      settlings += settling.counts.settlings;
    }),
    runs(2),
  );
  expect(settlings).toBeGreaterThan(0);
});
