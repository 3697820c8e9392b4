import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { sumOfLoads } from './loads.js';
import { cargoStopsOf, cargoOf, loadingLists, stopsOf, tripPhase, tripsOf } from './trips.js';

const links = new Map(Array.from({ length: 9 }, (_, leg) => [`l${leg}`, { from: `p${leg}`, to: `p${leg + 1}` }]));
const tripsIn = (dispatches) => tripsOf({ fleets: [{ id: 'vans', movement: 'tour' }] } as never, links, dispatches);
const hour = (count) => new Date(count * 3_600_000).toISOString();

const legsWith = (loads, more: object[] = []) =>
  loads.map((load, leg) => ({
    id: `d${leg}`,
    link: `l${leg}`,
    fleet: 'vans',
    depart: hour(2 * leg),
    arrive: hour(2 * leg + 1),
    vehicles: 1,
    load,
    manifests: [{ vehicle: 'van', trip: 'd0', load }],
    status: 'planned',
    ...more[leg],
  }));

it('tells what is unloaded where, and loads for the last stop first', () => {
  const [trip] = tripsIn(legsWith([{ rice: 5, tent: 1 }, { rice: 3, tent: 1 }, { rice: 3, tent: 1 }, {}]).reverse());
  expect(cargoOf(trip)).toEqual({ rice: 5, tent: 1 });
  expect(cargoStopsOf(trip).map(({ place }) => place)).toEqual(['p0', 'p1', 'p3', 'p4']);
  expect(loadingLists(stopsOf(trip))).toMatchObject([
    {
      at: { place: 'p0' },
      parts: [
        { for: { place: 'p3' }, load: { rice: 3, tent: 1 } },
        { for: { place: 'p1' }, load: { rice: 2 } },
      ],
    },
  ]);
});

it('parts the vehicles of one leg, and keeps a dispatch apart from a trip of its name', () => {
  const [leg] = legsWith([{ rice: 5 }]);
  const manifests = [leg.manifests[0], { vehicle: 'other', trip: 't2', load: { rice: 2 } }];
  const trips = tripsIn([
    { ...leg, id: 'd9', manifests },
    { ...leg, fleet: 'shuttles' },
  ]);
  expect(trips.map((trip) => [trip.key, cargoOf(trip).rice])).toEqual([
    ['trip d0', 5],
    ['trip t2', 2],
    ['dispatch d0', 5],
  ]);
});

it('is under way while it stands at a stop', () => {
  const [trip] = tripsIn(legsWith([{ rice: 1 }, {}], [{ status: 'released' }]));
  expect(tripPhase(trip, Date.parse(hour(1.5)))).toBe('under-way');
});

it('unloads nothing that was lost', () => {
  const [trip] = tripsIn(legsWith([{ rice: 5 }, { rice: 1 }], [{ lost: { rice: 2 } }]));
  expect(stopsOf(trip).map(({ unloaded }) => unloaded)).toEqual([{}, { rice: 2 }, { rice: 1 }]);
});

it('lists for loading just what each stop loads and unloads, on any trip', () => {
  const load = fc.dictionary(fc.constantFrom('rice', 'tent', 'constructor'), fc.integer({ min: 1, max: 6 }));
  fc.assert(
    fc.property(fc.array(load, { minLength: 1, maxLength: 9 }), (loads) => {
      const stops = stopsOf(tripsIn(legsWith(loads))[0]);
      const lists = loadingLists(stops);
      for (const { at, parts } of lists) {
        expect(sumOfLoads(parts.map((part) => part.load))).toEqual(at.loaded);
        const order = parts.map((part) => stops.findIndex((stop) => stop === part.for));
        expect(order).toEqual(order.toSorted((a, b) => b - a));
        expect(order.at(-1)).toBeGreaterThan(stops.indexOf(at));
      }
      const parts = lists.flatMap((list) => list.parts);
      for (const stop of stops)
        expect(sumOfLoads(parts.filter((part) => part.for === stop).map((part) => part.load))).toEqual(stop.unloaded);
    }),
    { seed: 1, numRuns: 200 },
  );
});
