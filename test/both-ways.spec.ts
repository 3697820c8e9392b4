import { expect, it } from '@jest/globals';
import { readScenario, selectLinks } from '#domain';
import { drill, drillPlanner } from './support/vehicle-drills.js';

const { planOf } = drillPlanner();
const road = { id: 'road', from: 'a', to: 'depot', mode: 'road', hours: 2, km: 80, via: ['N1'], bothWays: true };
const withLinks = (...links) => drill('priced-by-the-km', (s) => (s.links = links));

it('a link for both ways can be driven against the direction in which it is stated', async () => {
  const plan = await planOf(withLinks(road));
  expect(plan).toMatchObject({ measures: { cost: 320, unmet: 0 }, dispatches: [{ link: 'road-back' }] });
  expect(withLinks({ ...road, bothWays: false }).links).toHaveLength(1);
});

it('its way back has the path reversed and the same names, and is not made again when read again', () => {
  const scenario = withLinks({
    ...road,
    path: [
      [36, 37],
      [36.5, 37.2],
    ],
  });
  expect(scenario.links[1]).toMatchObject({
    from: 'depot',
    to: 'a',
    path: [
      [36.5, 37.2],
      [36, 37],
    ],
  });
  expect(selectLinks(scenario, { via: 'N1' })).toHaveLength(2);
  expect(readScenario(scenario)).toEqual(scenario);
});

it.each([
  [[road, { ...road, id: 'road-back', bothWays: false }], 'links[0].bothWays: its way back would be "road-back"'],
  [[{ ...road, departures: ['08:00'] }], 'links[0].bothWays: departures are those of one end'],
  [[road, { ...road, id: 'other', to: 'nowhere' }], 'links[1].to: unknown node'],
])('a mistake is reported in its own row (%#)', (links, message) => {
  expect(() => withLinks(...links)).toThrow(message);
});
