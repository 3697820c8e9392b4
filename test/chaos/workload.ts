import fc from 'fast-check';
import { formatTime } from '#domain';
import { onDrill } from '../support/experiments.js';
import { hurriedValley, PERIOD_MS } from '../support/live.js';
import { at, sentEvent, valleyFile } from '../support/valley.js';

const HOURS = 96;
const NEEDS = 12;

/** The valley over four days, with a need every few hours, so that vehicles keep leaving. */
export function scenarioFor(id) {
  return valleyFile((scenario) => {
    scenario.id = id;
    scenario.time.periods = HOURS / 2 + 4;
    scenario.supplies[0].quantity = 60;
    scenario.demands = Array.from({ length: NEEDS }, (_, index) => ({
      id: `need-${index}`,
      node: 'town',
      item: 'kit',
      quantity: 8,
      earliest: at(8 * index + 4),
      due: at(8 * index + 8),
    }));
  });
}

/** Half an hour on the wall clock, in which a truck is to leave every other period. */
export function wallScenarioFor(id) {
  const scenario = hurriedValley(id);
  Object.assign(scenario.time, { periods: 450, window: 6 });
  scenario.supplies[0].quantity = undefined;
  scenario.demands = Array.from({ length: 220 }, (_, index) => {
    const due = formatTime(Date.parse(scenario.time.start) + 2 * (index + 1) * PERIOD_MS);
    return { id: `need-${index}`, node: 'town', item: 'kit', quantity: 1, earliest: due, due };
  });
  return scenario;
}

/** A job for the simulators, and the cost, lateness and unmet demand that the drill's rules give for it. */
export const EXPERIMENT = {
  file: {
    ...onDrill('turn-back'),
    alternatives: ['replan', 'fixed', 'hindsight'].map((policy) => ({ policy })),
    repeats: 30,
  },
  totals: { replan: [2100, 40, 0], fixed: [100, 360, 10], hindsight: [2000, 0, 0] },
};

const upTo = (max, min = 0) => fc.integer({ min, max });
const link = fc.constantFrom('highway', 'airlift');
const underway = fc.constantFrom('return', 'wait', 'continue');

/** Each gives an event's type and data for its hour. */
const statements = fc.oneof(
  fc
    .tuple(link, upTo(3, 1), underway)
    .map(([id, hours, underway]) => (now) => ['route.closed', { links: [id], until: at(now + hours), underway }]),
  { weight: 2, arbitrary: link.map((id) => () => ['route.reopened', { links: [id] }]) },
  {
    weight: 2,
    arbitrary: fc
      .tuple(upTo(NEEDS - 1), upTo(20))
      .map(([need, quantity]) => () => ['demand.updated', { id: `need-${need}`, quantity }]),
  },
  upTo(5, 1).map((quantity) => () => ['supply.added', { node: 'depot', unit: 'kit', quantity }]),
  upTo(3, 1).map((count) => () => ['fleet.changed', { fleet: 'trucks', count }]),
  fc.constant(() => ['clock.advanced', {}]),
);

/** Sound events in the order in which they are sent, each with its way in. One in 20 is sent twice, and one is late. */
export function eventsFor(operations, count, seed) {
  const draws = fc.record({ statement: statements, way: fc.constantFrom('kafka', 'kafka', 'http'), luck: upTo(19) });
  return fc.sample(fc.noBias(draws), { seed, numRuns: count }).map(({ statement, way, luck }, index) => {
    const minutes = Math.floor((60 * HOURS * index) / count / (luck === 0 ? 4 : 1));
    const hours = (minutes + 0.5) / 60;
    const [type, data] = statement(hours);
    const event = sentEvent(`e${index}`, hours, type, data, operations[index % operations.length]);
    return { event, ways: luck === 1 ? ['kafka', 'http'] : [way] };
  });
}
