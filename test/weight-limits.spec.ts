import { expect, it } from '@jest/globals';
import { EventValidator } from '#domain';
import { replay } from '#operation';
import { explain } from '../libs/planning/src/explain/explain.js';
import { drill, drillPlanner, faultsOf } from './support/vehicle-drills.js';
import { at, news, valley } from './support/valley.js';

const { plannerSetup, planOf, caseOf } = drillPlanner();
const heavyTrucks = valley((s) => (s.vehicleTypes[0].grossKg = 18_000));
const limit = (hours, more = {}) =>
  news('bridge', hours, 'route.changed', { links: ['highway'], maxGrossKg: 7500, ...more });

it.each(['exact', 'search'] as const)('a heavy truck goes round a weak bridge (%s)', async (path) => {
  const relayed = drill('weak-bridge', (s) =>
    s.fleets.push({ id: 'relay', base: 'b', vehicleType: 'truck', count: 1 }),
  );
  const plan = await planOf(relayed, path);
  expect(plan.dispatches.map(({ link }) => link)).toEqual(['depot-b', 'b-a']);
  expect(plan.measures).toMatchObject({ cost: 25, lateness: 0 });
});

it('a truck at the limit may cross, and the checker refuses a heavier one', async () => {
  const plan = await planOf(drill('weak-bridge', (s) => (s.links[0].maxGrossKg = 18_000)));
  expect(plan).toMatchObject({ measures: { cost: 20, unmet: 0 }, flags: [] });
  expect(faultsOf(drill('weak-bridge'), plan)).toEqual([
    'dispatch d1: a truck weighs 18000 kg, and link depot-a takes 7500 kg',
  ]);
});

it('a type of unknown weight crosses, and is flagged', async () => {
  const plan = await planOf(drill('weak-bridge', (s) => delete s.vehicleTypes[0].grossKg));
  expect(plan.flags).toMatchObject([{ kind: 'missing-figure', link: 'depot-a' }]);
});

it('the limit is named as the reason for a shortage, with the worth of raising it', async () => {
  const { shortages, bottlenecks } = await explain({ subject: await caseOf(drill('weak-bridge')), withTrials: true });
  expect(shortages[0].reasons).toMatchObject([
    { text: 'The road link from depot to a takes 7.5 t, and a truck weighs 18 t.' },
  ]);
  expect(bottlenecks).toMatchObject([{ kind: 'weight-limit', link: 'depot-a', gain: { unmet: 3 } }]);
});

it.each([
  ['before the departure calls for helicopters', limit(1), 2000],
  ['that ends in time changes nothing', limit(1, { until: at(8) }), 100],
  ['after the departure leaves the trip alone', limit(9), 100],
])('a new limit %s', async (_, event, cost) => {
  new EventValidator(heavyTrucks).check(event);
  expect((await replay(heavyTrucks, [event], plannerSetup)).measures).toMatchObject({ cost, lateness: 0 });
});

it('a pin does not overrule the limit', async () => {
  const outline = { dispatch: 'mine', link: 'highway', fleet: 'trucks', depart: at(8), load: { kit: 10 } };
  const outcome = await replay(heavyTrucks, [news('add', 1, 'dispatch.added', outline), limit(3)], plannerSetup);
  expect(outcome.dispatches.filter(({ link }) => link === 'highway')).toEqual([]);
  expect(outcome.flags).toMatchObject([{ kind: 'pin-broken', message: expect.stringContaining('too heavy') }]);
});
