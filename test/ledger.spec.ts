import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { checkPlan, formatTime, readScenario } from '#domain';
import {
  advance,
  dispatchesOf,
  evolve,
  needsPlan,
  nextStart,
  openOperation,
  planOf,
  replay,
  stateOf,
  stepByEvents,
} from '#operation';
import { runs } from './support/arbitrary.js';
import { keepLedger } from './support/ledger.js';
import { testPlanner } from './support/planner.js';
import { receiptFor, REPORT_MOVES, vehicleOn } from './support/report-moves.js';
import { at, news, readCase, valley } from './support/valley.js';

const plannerSetup = { planner: testPlanner(), options: { seconds: 60, effort: 0.02, path: 'search' as const } };
const int = (min, max) => fc.integer({ min, max });
const several = (arbitrary, length) => fc.array(arbitrary, { minLength: length, maxLength: length });
const minutes = (count) => formatTime(Date.parse(at(0)) + count * 60_000);

/** A depot, a hub and a town, with few vehicles, little stock, and drives that end within a period. */
const scenarios = fc
  .record({
    periodMinutes: fc.constantFrom(60, 120, 180),
    hours: several(fc.constantFrom(0.5, 1, 1.5, 2.5), 2),
    counts: several(int(1, 3), 2),
    stocks: several(int(2, 12), 3),
    dues: several(int(2, 12), 4),
  })
  .map(({ periodMinutes, hours, counts, stocks, dues }) =>
    readScenario({
      format: 1,
      id: 'valley',
      currency: 'EUR',
      time: { start: at(0), periodMinutes, periods: (24 * 60) / periodMinutes },
      items: [{ id: 'kit', weightKg: 100 }, { id: 'tin' }],
      loadUnits: [{ id: 'pallet', contents: { tin: 5 }, weightKg: 100 }],
      vehicleTypes: [{ id: 'van', mode: 'road', maxKg: 400 }],
      nodes: ['depot', 'hub', 'town'].map((id) => ({ id })),
      links: [
        { id: 'first', from: 'depot', to: 'hub', mode: 'road', hours: hours[0], costPerVehicle: 1 },
        { id: 'second', from: 'hub', to: 'town', mode: 'road', hours: hours[1], costPerVehicle: 1 },
      ],
      fleets: ['depot', 'hub'].map((base, index) => ({ id: base, base, vehicleType: 'van', count: counts[index] })),
      supplies: [
        { node: 'depot', unit: 'kit', quantity: stocks[0] },
        { node: 'depot', unit: 'pallet', quantity: stocks[1] },
        { node: 'hub', unit: 'kit', quantity: stocks[2] },
      ],
      demands: ['kit', 'kit', 'tin', 'tin'].map((item, index) => ({
        id: `need${index}`,
        node: 'town',
        item,
        quantity: 13,
        due: at(dues[index]),
      })),
    }),
  );

const place = (roll) => ({
  node: ['depot', 'hub', 'hub', 'town'][roll % 4],
  unit: ['kit', 'kit', 'pallet', 'tin'][(roll >> 2) % 4],
});

/** Each draws its details from `roll`. What it says happened falls in a minute in which no news comes. */
const NEWS = {
  'dispatch.departed': (dispatch, roll, now) => ({
    dispatch,
    at: minutes(Math.max(0, now - 1 - 10 * (roll % 9))),
    ...(roll % 5 === 0 && { load: { kit: 1 + (roll % 4) } }),
  }),
  'dispatch.arrived': (dispatch, roll, now, trip) => ({
    dispatch,
    at: minutes(Math.max(1, now - 2 - 10 * (roll % 7))),
    ...(roll % 5 < 3 && receiptFor(trip?.load, roll >> 3)),
  }),
  'dispatch.delayed': (dispatch, roll, now) => ({
    dispatch,
    ...(roll % 4 && { arrive: minutes(now + 3 + 10 * (roll % 25)) }),
    ...(roll % 7 < 2 && { turnedBack: true }),
  }),
  'dispatch.lost': (dispatch, roll) => ({ dispatch, ...(roll % 3 === 0 && { load: { kit: 1, pallet: 1 } }) }),
  'stock.counted': (_, roll) => ({ ...place(roll), quantity: (roll >> 4) % 9 }),
  'stock.lost': (_, roll) => ({ ...place(roll), ...(roll % 3 && { quantity: 1 + ((roll >> 4) % 5) }) }),
};
const moves = fc.uniqueArray(
  fc.record({
    type: fc.constantFrom(...Object.keys(NEWS), 'stock.counted', 'dispatch.arrived'),
    minute: int(0, 60).map((tens) => 10 * tens + 5),
    roll: fc.nat(100_000),
  }),
  { selector: ({ minute }) => minute, minLength: 4, maxLength: 12, size: 'max' },
);

it('invents no unit, forgets none, and has no vehicle in two places, under any reports, counts and losses', async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(scenarios, moves, async (scenario, drawn) => {
      let operation = openOperation(scenario);
      const named = new Set();
      const liveUntil = async (time, events: ReturnType<typeof news>[] = []) => {
        while (events.length || needsPlan(operation) || nextStart(operation) < time) {
          const step = await stepByEvents(operation, events, plannerSetup, time);
          [operation, events] = [step.operation, events.slice(step.taken.length)];
        }
      };
      for (const { type, minute, roll } of drawn.toSorted((a, b) => a.minute - b.minute)) {
        const time = minutes(minute);
        await liveUntil(Date.parse(time));
        // Trips that have left or are about to, and those that were taken back.
        const trips = [...dispatchesOf(operation), ...(operation.progress.withdrawn ?? [])].filter(
          ({ depart }) => Date.parse(depart) < Date.parse(minutes(minute + 60)),
        );
        const trip = trips.at((roll >> 6) % trips.length);
        const data = NEWS[type](trip?.id ?? 'd999', roll, minute, trip);
        // The oracle knows reports on a whole dispatch only until one of its vehicles has been named.
        const origin = trip?.splitFrom ?? trip?.id;
        if (trip && data.dispatch && (trip.splitFrom || named.has(origin) || roll % 11 < 5)) {
          Object.assign(data, vehicleOn(trip, roll >> 2));
          named.add(origin);
        }
        await liveUntil(Date.parse(time), [{ ...news(time, 0, type, data), time }]);
      }
      await liveUntil(Infinity);

      const outcome = planOf(operation);
      const ledger = keepLedger(scenario, operation.news, outcome);
      expect(ledger.problems).toEqual([]);
      const { stock, opened } = stateOf(operation, Date.parse(at(24)));
      const books = {};
      for (const { node, unit, item, quantity } of [...stock, ...opened])
        books[`${node} ${unit ?? item}`] = (books[`${node} ${unit ?? item}`] ?? 0) + quantity;
      expect(books).toEqual(ledger.stock);
      expect(checkPlan(operation.conditions, outcome, { nextPeriod: scenario.time.periods }).faults).toEqual([]);
      for (const { kind } of outcome.flags) seen.add(kind);
      for (const { splitFrom, status } of outcome.dispatches) if (splitFrom) seen.add(`one ${status}`);
    }),
    runs(40),
  );
  expect([...seen]).toEqual(expect.arrayContaining(['taken-back', 'stock-mismatch', 'vehicle-mismatch']));
  expect([...seen]).toEqual(expect.arrayContaining(['short-receipt', 'over-receipt', 'one arrived', 'one recalled']));
});

it('gives each vehicle the same fate and the town the same cargo, in whatever order the reports come', async () => {
  const scenario = valley(
    ({ demands, fleets, supplies }) => ([demands[0].quantity, fleets[0].count, supplies[0].quantity] = [30, 3, 99]),
  );
  const { operation } = await stepByEvents(openOperation(scenario), [], plannerSetup);
  const underWay = advance(operation, Date.parse(at(9)));
  const [convoy] = dispatchesOf(underWay);
  expect(convoy.vehicles).toBe(3);
  const resultOf = (events) => {
    const dispatches = dispatchesOf(events.reduce((known, event) => evolve(known, [event]), underWay));
    const fates = dispatches.flatMap(({ manifests, status }) => manifests.map(({ vehicle }) => `${vehicle} ${status}`));
    const brought = dispatches.map(({ load, lost, found }) => load.kit - (lost?.kit ?? 0) + (found?.kit ?? 0));
    return { fates: fates.sort(), brought: brought.reduce((a, b) => a + b) };
  };
  const reports = fc.array(fc.tuple(fc.constantFrom(...Object.keys(REPORT_MOVES)), fc.nat(10_000)), {
    minLength: 2,
    maxLength: 7,
  });
  fc.assert(
    fc.property(reports, fc.infiniteStream(fc.nat()), (drawn, ranks) => {
      const events = drawn.map(([kind, roll], turn) => {
        const [type, data] = REPORT_MOVES[kind](convoy, roll, 9 + turn / 2);
        return news(`e${turn}`, 9 + turn / 2, type, data);
      });
      const twice = [...events, ...events].map((event) => ({ event, rank: ranks.next().value }));
      expect(resultOf(twice.sort((a, b) => a.rank - b.rank).map(({ event }) => event))).toEqual(resultOf(events));
    }),
    runs(150),
  );
});

it.each([
  [
    'count-doubles-arrived-cargo',
    news('gone', 1, 'stock.counted', { node: 'hub', unit: 'kit', quantity: 0 }),
    'd2 invents hub kit',
  ],
  ['lost-truck-drives-again', news('late', 5, 'dispatch.arrived', { dispatch: 'd1' }), 'trucks-1 is on both d1 and d2'],
])('has an oracle that objects to an outcome of %s which ignores the news', async (name, event, problem) => {
  const scenario = readScenario(readCase(`faults/plans/${name}/scenario.json`));
  expect(keepLedger(scenario, [event], await replay(scenario, [], plannerSetup)).problems).toContain(problem);
});
