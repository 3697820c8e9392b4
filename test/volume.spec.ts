import { describe, expect, it } from '@jest/globals';
import { readScenario } from '#domain';
import { drill, drillPlanner, faultsOf } from './support/vehicle-drills.js';
import { readCase } from './support/valley.js';

const { planOf, reasonsOf } = drillPlanner();

/** Nine kits of 5 m³ for one village, at 20 a trip. */
const nineKits = (edit?) => drill('bulky', (s) => ((s.demands = [{ ...s.demands[0], quantity: 9 }]), edit?.(s)));
const boxed = (boxM3?, truckM3?) => (s) => {
  s.containers = [{ id: 'box', slots: 10, maxM3: boxM3 }];
  Object.assign(s.vehicleTypes[0], { carries: { box: 2 }, maxM3: truckM3 });
};
const withWater = (s) => {
  s.items = [
    { id: 'kit', weightKg: 100, volumeM3: 5 },
    { id: 'water', weightKg: 2400, volumeM3: 0.5 },
  ];
  s.supplies.push({ node: 'depot', unit: 'water' });
  s.demands = s.items.map(({ id }) => ({ ...s.demands[0], id, item: id, quantity: 8 }));
};

describe.each(['exact', 'search'] as const)('on the %s path', (path) => {
  it.each([
    ['four kits fill a truck', undefined, 60],
    ['two kits fill a container', boxed(14), 60],
    ["two containers share their truck's volume", boxed(14, 16), 60],
    ['containers hold no more than their truck', boxed(undefined, 12), 100],
    ['light and heavy cargo share a truck', withWater, 40],
  ])('%s', async (_, edit, cost) => {
    expect((await planOf(nineKits(edit), path)).measures).toMatchObject({ cost, lateness: 0 });
  });
});

it.each([
  ['a vehicle', (m3) => (s) => (s.vehicleTypes[0].maxM3 = m3), '45 m³ is over its limit'],
  ['a container', (m3) => boxed(m3), 'a container is overfilled'],
  ['a vehicle with containers', (m3) => boxed(25, m3), '45 m³ is over its limit'],
])('the checker finds too much volume in %s, with manifests or without', async (_, holding, fault) => {
  const plan = await planOf(nineKits(holding(45)));
  const bare = { ...plan, dispatches: plan.dispatches.map((dispatch) => ({ ...dispatch, manifests: undefined })) };
  expect(plan.indicators.fillRate).toBe(fault.includes('m³') ? 1 : 0.9);
  expect(faultsOf(nineKits(holding(45)), bare)).toEqual([]);
  expect(faultsOf(nineKits(holding(20)), plan)).toEqual([expect.stringContaining(fault)]);
  expect(faultsOf(nineKits(holding(20)), bare)).toEqual([expect.stringContaining('does not pack')]);
});

it('a unit that is too bulky for every vehicle is named', async () => {
  expect(await reasonsOf(nineKits((s) => (s.vehicleTypes[0].maxM3 = 4)))).toMatchObject([
    { cause: 'too-big', text: 'One kit takes 5 m³, and the truck at depot holds 4 m³.' },
  ]);
});

it('many small items of mixed density are packed within both limits', async () => {
  const file = readCase('monsoon/district-1-weighted.json');
  file.items.forEach((item, turn) => (item.volumeM3 = item.weightKg / [80, 300, 1000][turn % 3]));
  for (const type of file.vehicleTypes) type.maxM3 = type.maxKg / 250;
  expect((await planOf(readScenario(file), 'search')).dispatches.length).toBeGreaterThan(10);
});
