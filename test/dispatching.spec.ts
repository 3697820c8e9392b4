import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { checkPlan, hasDeparted, pinsOf, rejects } from '#domain';
import {
  dispatchesOf,
  foldNews,
  needsPlan,
  nextStart,
  openOperation,
  planOf,
  publicationOf,
  resumeOperation,
  stepByEvents,
  stepByWallClock,
} from '#operation';
import { operations, runs } from './support/arbitrary.js';
import { testPlanner } from './support/planner.js';
import { REPORT_MOVES } from './support/report-moves.js';
import { byId, rebuild } from './support/services.js';
import { at, news } from './support/valley.js';

const planner = testPlanner();
const asJson = (value) => JSON.parse(JSON.stringify(value));
const either = (roll, ...values) => values[roll % values.length];

/** What an officer might do or hear of a dispatch of the plan in force. `roll` settles the details. */
const MOVES = {
  'dispatch.pinned': ({ id }) => ({ dispatch: id }),
  'dispatch.confirmed': ({ id }) => ({ dispatch: id }),
  'dispatch.rejected': ({ id }, roll) => ({ dispatch: id, until: either(roll, undefined, at(12)) }),
  'dispatch.unpinned': ({ id }) => ({ dispatch: id }),
  'dispatch.departed': ({ id }, roll, hours) => ({
    dispatch: id,
    at: at(Math.max(0, hours - (roll % 4))),
    load: either(roll, undefined, undefined, { drum: 1, kit: 2 }),
  }),
  'dispatch.delayed': ({ id }, roll, hours) => ({
    dispatch: id,
    arrive: either(roll, undefined, at(hours + 1), at(hours + 5)),
  }),
  'dispatch.arrived': ({ id }, roll, hours) => ({ dispatch: id, at: at(Math.max(0, hours - (roll % 3))) }),
  'dispatch.lost': ({ id }, roll) => ({ dispatch: id, load: either(roll, undefined, { drum: 1, crate: 1 }) }),
  'stock.lost': (_, roll) => ({
    node: either(roll, ...'abc'),
    unit: either(roll >> 2, 'drum', 'crate', 'kit'),
    quantity: either(roll, 1, 3, undefined, 2),
  }),
  'stock.counted': (_, roll) => ({
    node: either(roll, ...'abc'),
    unit: either(roll >> 2, 'drum', 'crate', 'kit'),
    quantity: roll % 5,
  }),
  'node.changed': (_, roll) => ({
    node: either(roll, ...'bcd'),
    storage: either(roll, 0, 3, null, 1),
    containersPerPeriod: either(roll >> 2, undefined, 0, 1),
    until: either(roll >> 1, undefined, at(11)),
  }),
  'approval.changed': (_, roll) => ({ required: roll % 3 === 0 }),
  'fairness.changed': (_, roll) => ({ fairness: either(roll, 1, 0.5) }),
};
const KINDS = [
  ...Object.keys({ ...MOVES, ...REPORT_MOVES }),
  'dispatch.pinned',
  'dispatch.pinned',
  'add',
  'add',
  'add',
];
const moves = fc.array(fc.record({ kind: fc.constantFrom(...KINDS), quarter: fc.nat(48), roll: fc.nat(10_000) }), {
  minLength: 3,
  maxLength: 18,
  size: 'max',
});

function eventOf(operation, { kind, quarter, roll }, id) {
  const hours = quarter / 4;
  const { links, fleets, vehicleTypes } = operation.scenario;
  if (kind === 'add') {
    const link = either(roll, ...links);
    const able = fleets.filter(
      (fleet) =>
        fleet.base === link.from &&
        vehicleTypes.some((type) => type.id === fleet.vehicleType && type.mode === link.mode),
    );
    const depart = at(Math.min(16, 2 * (Math.ceil(hours / 2) + (roll % 4))));
    const load = { [either(roll >> 3, 'drum', 'crate', 'kit')]: 1 + (roll % 3) };
    return able.length
      ? news(id, hours, 'dispatch.added', {
          dispatch: id,
          link: link.id,
          fleet: either(roll >> 5, ...able).id,
          depart,
          load,
        })
      : undefined;
  }
  const isOrder = /pinned|confirmed|rejected/.test(kind);
  const candidates = dispatchesOf(operation).filter((dispatch) => !isOrder || !hasDeparted(dispatch));
  const dispatch = either(roll >> 4, ...candidates) ?? { id: 'd1' };
  const [type, data] = REPORT_MOVES[kind]?.(dispatch, roll, hours) ?? [kind, MOVES[kind](dispatch, roll, hours)];
  return news(id, hours, type, asJson(data));
}

/** Every order is followed, or flagged. */
function expectOrdersHeeded({ conditions: { orders } }, { dispatches, flags }) {
  for (const pin of pinsOf(orders)) {
    const held = dispatches.find(({ id, pinned }) => id === pin.dispatch && pinned);
    if (held && !hasDeparted(held)) expect(held).toMatchObject({ link: pin.link, depart: pin.depart, load: pin.load });
    if (!held && !dispatches.some(({ id }) => id === pin.dispatch))
      expect(flags).toContainEqual(expect.objectContaining({ kind: 'pin-broken', dispatch: pin.dispatch }));
  }
  for (const { link, fleet, depart } of dispatches.filter((dispatch) => !hasDeparted(dispatch) && !dispatch.pinned))
    expect([...orders.values()].filter((order) => rejects(order, link, fleet, Date.parse(depart)))).toEqual([]);
}

it.each([
  ['events', 'search'],
  ['wall', 'exact'],
] as const)('any orders and reports leave valid plans that heed them (%s clock, %s path)', async (clock, path) => {
  const plannerSetup = { planner, options: { seconds: 60, effort: 0.05, path } };
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(operations, moves, async ([scenario, others], drawn) => {
      let operation = openOperation(scenario);
      const decisions: object[] = [];
      let lastVersion = 0;
      const live = async (events, now) => {
        for (let pending = events; pending.length || needsPlan(operation) || nextStart(operation) < now;) {
          // On the wall clock, news may come just after a period start that has not been passed yet.
          const tick = Math.min(now, nextStart(operation) + 120_000);
          const step = await (clock === 'wall'
            ? stepByWallClock(operation, tick < now ? [] : pending, plannerSetup, tick)
            : stepByEvents(operation, pending, plannerSetup, now));
          const publication = publicationOf(operation, step, { lastVersion, lastSequence: decisions.length });
          pending = pending.slice(step.taken.length);
          operation = resumeOperation(scenario, step.operation.news, asJson(step.operation.progress));
          if (!publication) continue;
          const { plan } = publication;
          lastVersion = plan.version;
          decisions.push(...publication.decisions);
          expect(asJson(rebuild(decisions))).toEqual(asJson(byId(plan.dispatches)));
          expectOrdersHeeded(operation, plan);
          for (const { status, feeds, pinned } of plan.dispatches)
            seen.add(feeds ? 'feeder' : pinned ? 'pinned' : status);
          if (plan.dispatches.some(({ splitFrom }) => splitFrom)) seen.add('split');
          for (const { kind } of plan.flags) seen.add(kind);
        }
      };
      const timeline = [
        ...others.map((event) => ({ time: Date.parse(event.time), make: () => event })),
        ...drawn.map((move, index) => ({
          time: Date.parse(at(move.quarter / 4)),
          make: () => eventOf(operation, move, `m${index}`),
        })),
      ].sort((a, b) => a.time - b.time);
      await live([], Date.parse(at(0)));
      for (const { time, make } of timeline) await live([make() ?? []].flat(), time);
      await live([], Date.parse(at(18)));
      const outcome = planOf(operation);
      const verdict = checkPlan(foldNews(scenario, operation.news), outcome, { nextPeriod: scenario.time.periods });
      expect(verdict).toMatchObject({ faults: [], measures: outcome.measures });
    }),
    runs(25),
  );
  expect([...seen]).toEqual(
    expect.arrayContaining([
      'pinned',
      'feeder',
      'lost',
      'arrived',
      'pin-broken',
      'stock-mismatch',
      'split',
      'short-receipt',
    ]),
  );
});
