import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { Calendar, eventKey, limitsAt, strengthAt, termsAt } from '#domain';
import { at, news, valley } from '../../../test/support/valley.js';
import { caseOf } from './case.js';
import { condense } from './condense.js';
import { evolve } from './evolve.js';
import { openOperation } from './operation.js';
import { stateOf } from './state.js';

const scenario = valley((file) => (file.time.periods = 8));
const calendar = new Calendar(scenario.time);
const { constantFrom, record } = fc;

// Half hours from before the first period to after the last, so that ties, gaps and late news are all common.
const hours = fc.integer({ min: -2, max: 36 }).map((halves) => halves / 2);
const [time, small] = [hours.map(at), fc.integer({ min: 1, max: 5 })];
const some = (required, optional) => record({ ...required, ...optional }, { requiredKeys: Object.keys(required) });
const selecting = (fields) =>
  fc.oneof(
    some({ links: constantFrom(['highway'], ['highway', 'airlift']) }, fields),
    some({ via: fc.constant('river-bridge') }, fields),
  );
// The validator refuses a change that changes nothing.
const sets = (one, other) => (data) => one in data || other in data;
const [fleet, node] = [fc.constant('trucks'), constantFrom('town', 'depot')];
const DATA = {
  'route.changed': selecting({ hours: small, costPerVehicle: small, until: time }).filter(
    sets('hours', 'costPerVehicle'),
  ),
  'route.closed': selecting({ until: time }),
  'route.reopened': selecting({}),
  'fleet.changed': fc.oneof(
    some({ fleet, count: small }, { until: time }),
    some({ fleet, vehicle: constantFrom('trucks-1', 'trucks-2'), available: fc.boolean() }, { until: time }),
  ),
  'node.changed': some({ node }, { storage: fc.option(small), containersPerPeriod: small, until: time }).filter(
    sets('storage', 'containersPerPeriod'),
  ),
  'demand.updated': some(
    { id: constantFrom('kits', 'camp', 'clinic') },
    { node, item: fc.constant('kit'), quantity: small, due: time, priority: small },
  ),
  'stock.counted': record({ node: fc.constant('depot'), unit: fc.constant('kit'), quantity: small }),
  'approval.changed': record({ required: fc.boolean() }),
  'fairness.changed': record({ fairness: constantFrom(0, 0.5) }),
  'clock.advanced': fc.constant({}),
};
const batchesOf = (types) => {
  const event = fc
    .tuple(fc.nat(150), hours, fc.oneof(...types.map((type) => fc.tuple(fc.constant(type), DATA[type]))))
    .map(([id, when, [type, data]]) => news(`e${id}`, when, type, { ...data }));
  return fc.array(fc.array(event, { maxLength: 15, size: 'max' }), { minLength: 2, maxLength: 6 });
};

/** All that the planner, the checker and the pages can ask of the news. */
function answersOf(operation) {
  const { conditions, progress } = operation;
  const starts = Array.from({ length: calendar.periods }, (_, period) => calendar.startOf(period));
  const coming = [0, 0.5, 1, 3, 7].map((ahead) => progress.clock + ahead * 3_600_000);
  return {
    ...conditions,
    linkChanges: [...starts, ...coming].map((time) => scenario.links.map((link) => termsAt(conditions, link, time))),
    fleetChanges: [...starts, ...coming].map((time) => strengthAt(conditions, scenario.fleets[0], time)),
    nodeChanges: [...starts, ...coming].map((time) => scenario.nodes.map((one) => limitsAt(conditions, one, time))),
    clock: progress.clock,
    state: stateOf(operation, progress.clock),
    restated: caseOf(operation).restated,
  };
}

it('answers as the whole log does, whatever comes later, late or twice', () => {
  let left = 0;
  const logs = fc.subarray(Object.keys(DATA), { minLength: 1, maxLength: 3 }).chain(batchesOf);
  const property = fc.property(logs, (batches) => {
    let [whole, condensed] = [openOperation(scenario), openOperation(scenario)];
    const stored = new Set();
    for (const batch of batches) {
      whole = evolve(whole, batch);
      // The store keeps out repeats.
      const fresh = batch.filter((event) => !stored.has(eventKey(event)) && stored.add(eventKey(event)));
      const { operation, superseded } = condense(evolve(condensed, fresh));
      condensed = operation;
      left += superseded.length;
      expect(answersOf(condensed)).toEqual(answersOf(whole));
    }
  });
  fc.assert(property, {
    seed: Number(process.env.PROPERTY_SEED ?? 1),
    numRuns: Number(process.env.PROPERTY_RUNS ?? 100),
  });
  expect(left).toBeGreaterThan(0);
});

it('keeps one statement for each demand, and one for each period that a link, fleet or node was restated in', () => {
  const log = Array.from({ length: 500 }, (_, index) => [
    news(`need ${index}`, index / 100, 'demand.updated', { id: 'kits', quantity: index }),
    news(`road ${index}`, index / 100, 'route.changed', { links: ['highway'], hours: 1 + index }),
    news(`fleet ${index}`, index / 100, 'fleet.changed', { fleet: 'trucks', count: index }),
    news(`room ${index}`, index / 100, 'node.changed', { node: 'town', storage: index }),
    news(`tick ${index}`, index / 100, 'clock.advanced', {}),
  ]).flat();
  const { operation, superseded } = condense(evolve(openOperation(scenario), log));
  const atStarts = [0, 200, 400].flatMap((index) => [`road ${index}`, `fleet ${index}`, `room ${index}`]);
  expect(operation.news.map(({ id }) => id)).toEqual([...atStarts, 'need 499', 'road 499', 'fleet 499', 'room 499']);
  expect(superseded).toHaveLength(2500 - 13);
});
