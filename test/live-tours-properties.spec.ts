import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { checkPlan, hasDeparted, InputError, legsByVehicle, POLICIES } from '#domain';
import { foldNews, problemOf, replay } from '#operation';
import { stockAtHand } from '#planning';
import { Catalog } from '../libs/planning/src/network/catalog.js';
import { positionsOf } from '../libs/planning/src/network/positions.js';
import { runs } from './support/arbitrary.js';
import { hills } from './support/hills.js';
import { testPlanner } from './support/planner.js';
import { REPORT_MOVES } from './support/report-moves.js';
import { tourRun } from './support/tour-run.js';
import { at, news } from './support/valley.js';

const planner = testPlanner();
const [SUPPLY, VILLAGES, NODES] = [30, ['a', 'b', 'c'], ['depot', 'a', 'b', 'c']];
const hourOf = (time) => (Date.parse(time) - Date.parse(at(0))) / 3_600_000;
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const kits = (load) => load?.kit ?? 0;
const sometimes = (value) => fc.option(value, { nil: undefined, freq: 2 });

const settings = fc.record({
  movement: fc.constantFrom('tour', 'tour', 'free'),
  count: fc.integer({ min: 1, max: 3 }),
  maxStops: sometimes(fc.integer({ min: 1, max: 3 })),
  stopMinutes: sometimes(fc.constantFrom(20, 60)),
  operatingHours: sometimes(fc.constantFrom(['00:00-09:00'], ['00:00-01:30', '03:00-04:30', '08:00-09:30'])),
  openHours: sometimes(fc.constant(['02:00-11:00'])),
  window: sometimes(fc.constant(8)),
  stores: fc.boolean(),
  boxed: fc.boolean(),
  vans: sometimes(fc.constantFrom('shuttle', 'hired')),
  costPerDispatch: sometimes(fc.constant(30)),
  demands: fc.array(fc.tuple(fc.constantFrom(...VILLAGES), fc.integer({ min: 1, max: 7 }), fc.nat(14)), {
    minLength: 3,
    maxLength: 7,
  }),
});

function scenarioOf({ movement, count, maxStops, stopMinutes, operatingHours, openHours, window, ...more }) {
  try {
    return hills((scenario) => {
      Object.assign(scenario.time, { window });
      Object.assign(scenario.fleets[0], { movement, count }, movement === 'tour' && { maxStops });
      Object.assign(scenario.vehicleTypes[0], { stopMinutes, operatingHours }, more.boxed && { carries: { box: 3 } });
      Object.assign(scenario.nodes[2], { openHours }, more.stores && { storage: 10, holdingCostPerDay: 1 });
      if (more.boxed) scenario.containers = [{ id: 'box', slots: 3 }];
      if (more.vans)
        scenario.fleets.push({ id: 'vans', base: 'b', vehicleType: 'truck', count: 1, movement: more.vans });
      for (const link of scenario.links) link.costPerDispatch = more.costPerDispatch;
      scenario.supplies = [
        { node: 'depot', unit: 'kit', quantity: SUPPLY - 4 },
        { node: 'b', unit: 'kit', quantity: 4, at: at(3) },
      ];
      scenario.demands = more.demands.map(([node, quantity, due], id) => {
        return { id: `n${id}`, node, item: 'kit', quantity, due: at(due) };
      });
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return fc.pre(false);
  }
}

/** Each makes an event's type and data from a number, the hour and the dispatches near it. */
const NEWS = {
  closure: (n, hours) => {
    const underway = ['return', 'wait', 'continue'][n % 3];
    return ['route.closed', { node: NODES[(n >> 2) % 4], underway, ...(n % 5 && { until: at(hours + (n % 5)) }) }];
  },
  slowRoad: (n, hours) => ['route.changed', { node: NODES[n % 4], hours: 1 + (n % 3), until: at(hours + 4) }],
  need: (n, hours) => [
    'demand.updated',
    { id: `n${n % 9}`, node: VILLAGES[n % 3], item: 'kit', quantity: n % 7, due: at(hours + (n % 4)) },
  ],
  strength: (n, hours) => ['fleet.changed', { fleet: 'trucks', count: n % 4, until: at(hours + 5) }],
  breakdown: (n) => ['fleet.changed', { fleet: 'trucks', vehicle: 'trucks-1', available: n % 3 === 0 }],
  storage: (n) => ['node.changed', { node: VILLAGES[n % 3], storage: n % 2 ? 0 : 5 }],
  count: (n) => ['stock.counted', { node: NODES[n % 4], unit: 'kit', quantity: n % 11 }],
  theft: (n) => ['stock.lost', { node: NODES[n % 4], unit: 'kit', quantity: 1 + (n % 30) }],
  approval: (n) => ['approval.changed', { required: n % 3 > 0 }],
  delay: (n, hours, { out }) => [
    'dispatch.delayed',
    { dispatch: out, ...(n % 7 && { arrive: at(hours + (n % 7) / 2) }) },
  ],
  arrival: (n, _, { out }) => ['dispatch.arrived', { dispatch: out, wholeTrip: n % 4 === 0 }],
  spill: (n, _, { out }) => ['dispatch.lost', { dispatch: out, load: { kit: 1 + (n % 5) } }],
  wreck: (_, __, { out }) => ['dispatch.lost', { dispatch: out }],
  otherLoad: (n, _, { out }) => ['dispatch.departed', { dispatch: out, load: { kit: 1 + (n % 12) } }],
  earlyStart: (_, __, { next }) => ['dispatch.departed', { dispatch: next }],
  addition: (n, hours) => {
    const [link, depart] = [['depot-a', 'a-b', 'c-depot'][n % 3], at(Math.ceil(hours) + (n % 5))];
    return ['dispatch.added', { dispatch: `x${n}`, link, fleet: 'trucks', depart, load: { kit: 1 + (n % 4) } }];
  },
  pin: (n, _, { next }) => ['dispatch.pinned', { dispatch: next, wholeTrip: n % 2 === 0 }],
  confirmation: (n, _, { next }) => ['dispatch.confirmed', { dispatch: next, wholeTrip: n % 3 > 0 }],
  rejection: (n, _, { next }) => ['dispatch.rejected', { dispatch: next, wholeTrip: n % 2 === 0 }],
  ...Object.fromEntries(
    Object.entries(REPORT_MOVES).map(([kind, move]) => [kind, (n, hours, { leg }) => move(leg, n, hours)]),
  ),
};
const happenings = (kinds) =>
  fc.array(fc.tuple(fc.constantFrom<string>(...kinds), fc.nat(999), fc.integer({ min: 0, max: 8 })), {
    minLength: 2,
    maxLength: 8,
  });

function dispatchesNear({ dispatches }, n) {
  const out = dispatches.filter(hasDeparted).slice(-3);
  const next = dispatches.filter((dispatch) => !hasDeparted(dispatch)).slice(0, 3);
  const leg = out[n % out.length] ?? { id: 'd1' };
  return { leg, out: leg.id, next: next[n % next.length]?.id ?? 'd1' };
}

/** Apart from the checker. A reported leg may have left later than it shows, and is flagged if it left from elsewhere. */
function expectOnePlaceAtATime({ dispatches, flags }, { conditions: { scenario, reports } }) {
  const excused = new Set(flags.filter(({ kind }) => kind === 'vehicle-mismatch').map(({ dispatch }) => dispatch));
  const places = new Map();
  for (const leg of dispatches.toSorted((a, b) => hourOf(a.depart) - hourOf(b.depart))) {
    const { from, to } = scenario.links.find(({ id }) => id === leg.link);
    for (const { vehicle } of leg.fleet === 'trucks' ? leg.manifests : []) {
      const { node = 'depot', since = 0 } = places.get(vehicle) ?? {};
      if (!excused.has(leg.id))
        expect([leg.id, node, since <= hourOf(leg.depart) || reports.has(leg.id)]).toEqual([leg.id, from, true]);
      const end = leg.status === 'recalled' ? from : to;
      places.set(vehicle, { node: end, since: leg.arrive ? hourOf(leg.arrive) : Infinity });
    }
  }
}

/** Every kit is in stock, aboard, delivered or lost, or was found. Counts, and reports of kits that were not there, make or take some. */
function expectCargoConserved({ flags }, operation) {
  const { conditions, progress } = operation;
  if (conditions.stockChanges.length || flags.some(({ kind }) => kind === 'stock-mismatch')) return;
  const problem = problemOf(operation);
  const [catalog, now] = [new Catalog(problem), progress.nextPeriod / 2];
  const shuttles = problem.past.dispatches.filter(({ fleet, arrive }) => fleet === 'vans' && !(hourOf(arrive) <= now));
  const standing = positionsOf(catalog);
  const places = [
    ...stockAtHand(problem).map(({ quantity }) => quantity),
    ...standing.map(({ aboard, unloaded, arrive }) => aboard[0] + (arrive > 0 ? unloaded[0] : 0)),
    ...shuttles.map(({ load, lost, found }) => kits(load) - kits(lost) + kits(found)),
    ...problem.past.dispatches.map(
      ({ lost, found, arrive, fleet }) => kits(lost) - (fleet === 'vans' || hourOf(arrive) <= now ? kits(found) : 0),
    ),
    ...progress.delivered.map(({ load }) => kits(load)),
  ];
  if (!flags.some(({ kind }) => kind === 'vehicle-mismatch')) expect(sum(places)).toBe(SUPPLY - (now < 3 ? 4 : 0));
}

/** A stop that has a receipt keeps what was counted, less what its vehicle loads there again. */
function expectReceiptsHeeded({ dispatches }, { conditions: { scenario } }) {
  for (const chain of legsByVehicle(scenario, dispatches))
    chain.forEach(({ dispatch: { id, receipt, found }, unloads }, turn) => {
      if (!receipt) return;
      const usable = kits(receipt.received) - kits(receipt.damaged);
      const unloaded = kits(unloads[0].load) + kits(found);
      const next = chain.at(turn + 1);
      expect([id, unloaded <= usable, unloaded + kits(next?.manifest.load) >= usable]).toEqual([id, true, true]);
    });
}

it.each([
  ['any news', Object.keys(NEWS), 20],
  [
    'reports on vehicles and receipts',
    [...Object.keys(REPORT_MOVES), 'receipt', 'vehicleReceipt', 'spill', 'delay'],
    12,
  ],
])(
  'through %s in mid-trip, every version is valid, no vehicle is in two places, and cargo is conserved',
  (_, kinds, count) =>
    fc.assert(
      fc.asyncProperty(settings, happenings(kinds), async (setting, steps) => {
        const run = await tourRun(planner, scenarioOf(setting), (plan, operation) => {
          expectOnePlaceAtATime(plan, operation);
          expectCargoConserved(plan, operation);
          expectReceiptsHeeded(plan, operation);
        });
        let hours = 0;
        for (const [kind, n, quarters] of steps) {
          hours += quarters / 4;
          const [type, data] = NEWS[kind](n, hours, dispatchesNear(await run.until(hours), n >> 3));
          // Some news comes late.
          await run.tell(n % 11 < 3 ? Math.max(0, hours - (n % 7) / 2) : hours, type, data);
        }
        if (run.operation.conditions.approval) await run.tell(hours + 2, 'approval.changed', { required: false });
        await run.finish();
      }),
      runs(count),
    ),
);

it('every policy gives a valid outcome with tours', () =>
  fc.assert(
    fc.asyncProperty(
      settings,
      happenings(['closure', 'slowRoad', 'need', 'strength', 'breakdown', 'storage', 'count', 'theft']),
      fc.constantFrom(...POLICIES.filter((policy) => policy !== 'replan')),
      async (setting, steps, policy) => {
        const scenario = scenarioOf(setting);
        let hours = 0;
        const events = steps.map(([kind, n, quarters], id) => {
          const [type, data] = NEWS[kind](n, (hours += quarters / 4));
          return news(`e${id}`, hours, type, data);
        });
        const options = { seconds: 60, effort: 0.003, path: 'search' as const };
        const outcome = await replay(scenario, events, { planner, options }, undefined, policy);
        const conditions = foldNews(scenario, events);
        expectOnePlaceAtATime(outcome, { conditions });
        if (!conditions.linkChanges.size)
          expect(checkPlan(conditions, outcome, { nextPeriod: scenario.time.periods }).faults).toEqual([]);
      },
    ),
    runs(8),
  ));
