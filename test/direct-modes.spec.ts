import { expect, it } from '@jest/globals';
import { replay } from '#operation';
import { drillPlanner } from './support/vehicle-drills.js';
import { at, news, valley } from './support/valley.js';

const { plannerSetup } = drillPlanner();

it('a direct mode serves a place that is added during the operation', async () => {
  const scenario = valley((s) => {
    s.modes = [{ id: 'helicopter', speedKmh: 200, direct: true }];
    s.supplies = [{ node: 'depot', unit: 'kit' }];
  });
  const outcome = await replay(
    scenario,
    [
      news('camp', 1, 'node.added', { id: 'camp', lat: 39, lon: 36 }),
      news('need', 1, 'demand.updated', { id: 'camp-kits', node: 'camp', item: 'kit', quantity: 2, due: at(8) }),
    ],
    plannerSetup,
  );
  expect(outcome.measures).toMatchObject({ lateness: 0, unmet: 0 });
  expect(outcome.dispatches.map(({ link }) => link)).toContain('depot.camp.helicopter');
});
