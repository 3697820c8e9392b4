import { expect, it } from '@jest/globals';
import { replay } from '#operation';
import { withChanges } from '../libs/whatif/src/changes/apply.js';
import { drill, drillPlanner, expectedOf } from './support/vehicle-drills.js';
import { news, valley } from './support/valley.js';

const { plannerSetup, planOf } = drillPlanner();

it.each(['exact', 'search'] as const)('a shuttle pays by the km and the hour, out and home (%s)', async (path) => {
  const plan = await planOf(drill('priced-by-the-km'), path);
  expect(plan).toMatchObject({ measures: expectedOf('priced-by-the-km'), flags: [] });
  const withDetour = drill('priced-by-the-km', (s) => {
    s.vehicleTypes[0].costPerHour = 10;
    s.links.push({ ...s.links[0], id: 'short', km: 50, hours: 2.25, costPerVehicle: 100 });
  });
  expect((await planOf(withDetour, path)).measures.cost).toBe(100 + 2 * (2 * 50 + 10 * 2.25));
});

it('a plan that pays by the km on a link without km says so', async () => {
  const plan = await planOf(drill('priced-by-the-km', (s) => delete s.links[0].km));
  expect(plan).toMatchObject({ measures: { cost: 20 }, flags: [{ kind: 'missing-figure', link: 'depot-a' }] });
});

it('a trip pays for the hours that it left on', async () => {
  const scenario = valley((s) => (s.vehicleTypes[0].costPerHour = 10));
  const slower = (hours) => [news('slow', hours, 'route.changed', { links: ['highway'], hours: 6 })];
  expect((await replay(scenario, slower(1), plannerSetup)).measures.cost).toBe(220);
  expect((await replay(scenario, slower(9), plannerSetup)).measures.cost).toBe(180);
});

it('a what-if scales the running costs of the chosen types', () => {
  const scenario = valley((s) =>
    s.vehicleTypes.forEach((type) => Object.assign(type, { costPerKm: 2, costPerHour: 8 })),
  );
  const changed = withChanges({ scenario, tidings: [] }, { vehicleTypes: [{ mode: 'road', costTimes: 1.5 }] });
  expect(changed.scenario.vehicleTypes).toMatchObject([
    { costPerKm: 3, costPerHour: 12 },
    { costPerKm: 2, costPerHour: 8 },
  ]);
});
