import { describe, expect, it } from '@jest/globals';
import { EventValidator } from '#domain';
import { joinedDistrict, placeAt } from '../../../test/support/district.js';
import { testPlanner } from '../../../test/support/planner.js';
import { at, news, valley } from '../../../test/support/valley.js';
import { foldNews } from './fold-news.js';
import { replay } from './replay.js';

const plannerSetup = { planner: testPlanner(), options: { seconds: 0, effort: 1 } };
const eventsOf = (told) => told.map(([hours, type, data], turn) => news(`e${turn}`, hours, type, data));
const again = (hours, more = {}) => [
  hours,
  'demand.updated',
  { id: 'again', node: 'town', item: 'kit', quantity: 10, earliest: at(30), due: at(30), ...more },
];
const trips = ({ dispatches }) =>
  dispatches.map(({ link, vehicles, load }) => `${link} ${vehicles} ${JSON.stringify(load)}`);

function run(scenario, ...told) {
  const events = eventsOf(told);
  for (const event of events) new EventValidator(scenario, events).check(event);
  return replay(scenario, events, plannerSetup);
}

describe('what is added', () => {
  it('is planned for, also where the news that names an item comes before it', async () => {
    const outcome = await run(
      valley(),
      [13, 'supply.added', { node: 'depot', unit: 'soap' }],
      again(14, { item: 'soap', quantity: 40 }),
      [18, 'item.added', { id: 'soap', weightKg: 500 }],
    );
    expect(trips(outcome)).toEqual(['highway 1 {"kit":10}', 'highway 2 {"soap":40}']);
  });

  it('can be a pallet of an item that has travelled loose, which it still can', async () => {
    const outcome = await run(
      valley(({ supplies }) => (supplies[0].quantity = 12)),
      [13, 'load-unit.added', { id: 'pallet', contents: { kit: 4 }, weightKg: 4000 }],
      [13, 'supply.added', { node: 'depot', unit: 'pallet', quantity: 2 }],
      again(13),
    );
    expect(outcome.dispatches.map(({ load }) => load)).toEqual([{ kit: 10 }, { kit: 2, pallet: 2 }]);
  });

  it('can be a way of travel that the scenario did not have', async () => {
    const outcome = await run(
      valley(),
      [1, 'route.closed', { links: ['highway', 'airlift'] }],
      [1, 'mode.added', { id: 'boat', speedKmh: 50, direct: true }],
      [1, 'container.added', { id: 'box', slots: 5 }],
      [1, 'vehicle-type.added', { id: 'barge', mode: 'boat', carries: { box: 2 } }],
      [1, 'fleet.added', { id: 'barges', base: 'depot', vehicleType: 'barge', count: 1 }],
    );
    expect(outcome.dispatches).toMatchObject([{ link: 'depot.town.boat', container: 'box', containers: 2 }]);
  });
});

describe('a correction', () => {
  it('leaves the load and the price of what has left alone', async () => {
    const outcome = await run(
      valley(),
      [9, 'item.corrected', { id: 'kit', weightKg: 2000 }],
      [9, 'vehicle-type.corrected', { id: 'truck', costPerHour: 10 }],
      [9, 'link.corrected', { id: 'highway', hours: 6 }],
      again(9),
    );
    expect(trips(outcome)).toEqual(['highway 1 {"kit":10}', 'highway 2 {"kit":10}']);
    expect([outcome.dispatches[0].arrive, outcome.measures.cost]).toEqual([at(12), 100 + 2 * (100 + 2 * 6 * 10)]);
  });

  it('of what a pallet holds has the shortfall sent', async () => {
    const packed = valley((file) => {
      file.loadUnits = [{ id: 'pallet', contents: { kit: 5 }, weightKg: 1000 }];
      file.supplies[0].unit = 'pallet';
    });
    const outcome = await run(packed, [14, 'load-unit.corrected', { id: 'pallet', contents: { kit: 4 } }]);
    expect(outcome.served.map(({ quantity }) => quantity)).toEqual([8, 2]);
  });

  it('overrules an earlier change without an end, but not one for a while', async () => {
    const cost = async (until) =>
      (
        await run(
          valley(),
          [1, 'route.changed', { links: ['highway'], costPerVehicle: 500, until }],
          [2, 'link.corrected', { id: 'highway', costPerVehicle: 70 }],
        )
      ).measures.cost;
    expect([await cost(undefined), await cost(at(20))]).toEqual([70, 500]);
  });

  it.each([
    ['link', 'highway', 2000],
    ['fleet', 'trucks', 2000],
    ['node', 'town', 0],
  ])('withdraws a %s, which no reopening undoes, and puts it back', async (kind, id, cost) => {
    const out = [
      [1, `${kind}.corrected`, { id, withdrawn: true }],
      [2, 'route.reopened', { links: ['highway'] }],
      [2, 'fleet.changed', { fleet: 'trucks', count: 3 }],
    ];
    expect((await run(valley(), ...out)).measures).toMatchObject({ cost, unmet: 0 });
    expect((await run(valley(), ...out, [3, `${kind}.corrected`, { id, withdrawn: false }])).measures.cost).toBe(100);
  });

  it('of supply takes back no trip that has left, and cancels what was to come', async () => {
    const stocked = valley(
      (file) =>
        (file.supplies = [
          { node: 'depot', unit: 'kit', quantity: 14 },
          { node: 'depot', unit: 'kit', quantity: 9, at: at(20) },
        ]),
    );
    const less = (data) => [9, 'supply.corrected', { node: 'depot', unit: 'kit', ...data }];
    const outcome = await run(
      stocked,
      less({ was: 14, quantity: 5 }),
      less({ at: at(20), was: 9, quantity: 3 }),
      again(9),
    );
    expect(trips(outcome)).toEqual(['highway 1 {"kit":10}', 'highway 1 {"kit":3}']);
  });

  it.each([
    ['item.added', { id: 'kit' }, 'data.id: there is already an item "kit"'],
    ['item.corrected', { id: 'kti', weightKg: 1 }, /unknown item.*"kit"/],
    ['item.corrected', { id: 'kit' }, 'needs a field to correct'],
    ['load-unit.added', { id: 'kit', contents: { kit: 2 }, weightKg: 1 }, 'an item that travels loose'],
    ['load-unit.added', { id: 'sack', contents: { rice: 2 }, weightKg: 1 }, 'data.contents: unknown item'],
    ['vehicle-type.corrected', { id: 'truck', carries: { box: 1 } }, 'data.carries: unknown container'],
    ['vehicle-type.corrected', { id: 'truck', operatingHours: ['08:30-09:30'] }, 'no period starts'],
    ['node.corrected', { id: 'town', lat: 3 }, 'needs both lat and lon'],
    ['link.corrected', { id: 'highway', mode: 'rail' }, 'add the link under a new id, and withdraw this one'],
    ['link.corrected', { id: 'highway', hours: null }, 'cannot be estimated'],
    ['link.corrected', { id: 'highway', departures: ['08:30'] }, 'is not a period start'],
    ['fleet.corrected', { id: 'trucks', base: 'town' }, 'data.base: cannot be changed'],
    ['fleet.corrected', { id: 'trucks', vehicles: ['Ada'] }, 'must stay "trucks-1"'],
    ['fleet.corrected', { id: 'trucks', maxStops: 2 }, 'is for tours'],
    ['settings.changed', {}, 'needs a setting'],
  ])('is refused as %s with %j', (type, data, message) => {
    expect(() => new EventValidator(valley()).check(news('e', 1, type, data))).toThrow(message);
  });
});

describe('a place that moves', () => {
  const estimated = (lon) =>
    valley((file) => {
      file.modes = [
        { id: 'road', speedKmh: 40, detour: 1.3 },
        { id: 'helicopter', speedKmh: 200, direct: true },
      ];
      file.nodes[1].lon = lon;
      const road = { from: 'depot', to: 'town', mode: 'road' };
      file.links = [
        { id: 'guessed', ...road },
        { id: 'measured', ...road, km: 100 },
        { id: 'timed', ...road, hours: 3 },
      ];
    });
  const move = [1, 'node.corrected', { id: 'town', lat: 38, lon: 36.5 }];

  it('has the links that it would have had if it had been typed there', () => {
    expect(foldNews(estimated(38), eventsOf([move])).scenario.links).toEqual(estimated(36.5).links);
  });

  it('leaves a closed area that it was never in', () => {
    const flood = [0, 'route.closed', { area: { circle: { lat: 38, lon: 37.5, km: 10 } } }];
    const closed = (...told) => [...foldNews(estimated(38), eventsOf(told)).closures.keys()];
    expect([closed(flood).length, closed(flood, move)]).toEqual([5, []]);
  });

  it('off its mapped route gets an estimate at the speed of that route', async () => {
    const { scenario } = await joinedDistrict();
    const [before] = scenario.links;
    const { links } = foldNews(scenario, eventsOf([[1, 'node.corrected', placeAt('town', 11)]])).scenario;
    expect([links[0].path, links[0].hoursEstimated, links[1]]).toEqual([undefined, true, scenario.links[1]]);
    expect(links[0].hours / before.hours).toBeCloseTo(0.5, 1);
  });
});

it('hires vehicles again while those of the period before are still on their way', async () => {
  const hired = valley((file) => {
    file.fleets = [{ id: 'hauliers', base: 'depot', vehicleType: 'truck', count: 2, movement: 'hired' }];
    file.demands = [{ id: 'kits', node: 'town', item: 'kit', quantity: 20, due: at(0) }];
  });
  const { dispatches } = await run(hired, [1, 'demand.updated', { id: 'kits', quantity: 40 }]);
  expect(dispatches.map(({ depart, manifests }) => [depart, manifests?.map(({ vehicle }) => vehicle)])).toEqual(
    [0, 2].map((hours) => [at(hours), ['hauliers-1', 'hauliers-2']]),
  );
});
