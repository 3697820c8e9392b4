import { describe, expect, it } from '@jest/globals';
import { at, sentEvent, valley } from '../../../../test/support/valley.js';
import { EventValidator } from './event-validator.js';
import { readEvent } from './read-event.js';

describe('a scenario is refused', () => {
  it.each([
    [
      (s) => (s.links[0].costPerVehcle = 1),
      'links[0].costPerVehcle: unknown field "costPerVehcle"; the nearest known is "costPerVehicle"',
    ],
    [(s) => delete s.links[0].hours, 'links[0].hours: is required'],
    [(s) => (s.fleets[0].count = '2'), 'fleets[0].count: must be of type number, not the text "2"'],
    [(s) => (s.fleets[0].count = 1.5), 'fleets[0].count: must be a whole number, not 1.5'],
    [(s) => (s.demands[0].due = '2026-03-01T12:00:00'), 'demands[0].due: must be an RFC 3339 time with an offset'],
    [(s) => (s.demands[0].due = '2026-02-30T12:00:00Z'), 'demands[0].due: must be an RFC 3339 time'],
    [(s) => (s.timeZone = 'Istanbul'), 'timeZone: must be a time zone'],
    [(s) => (s.format = 2), 'format: must be 1'],
    [(s) => (s.nodes[1].id = 'depot'), 'nodes[1].id: "depot" is used twice'],
    [(s) => (s.fleets[0].vehicleType = 'lorry'), 'fleets[0].vehicleType: unknown vehicle type "lorry"'],
    [(s) => (s.fleets[0].vehicles = ['a', 'b', 'c']), 'fleets[0].vehicles: has 3 names, but count is 2'],
    [(s) => (s.loadUnits = [{ id: 'pallet', contents: { kit: 2 }, weightKg: 1 }]), 'only travels inside a load unit'],
    [(s) => (s.links[0].closed = [{ from: at(5), until: at(4) }]), 'links[0].closed[0].until'],
    [(s) => (s.objective = { method: 'weighted', weights: { costs: 1 } }), 'the nearest known is "cost"'],
  ])('with the place and the cause (%#)', (edit, message) => {
    expect(() => valley(edit)).toThrow(message);
  });

  it('with all of its mistakes at once', () => {
    expect(() => valley((s) => (s.links[0].from = s.demands[0].item = 'x'))).toThrow(
      /demands\[0\]\.item.*\nlinks\[0\]\.from/,
    );
  });
});

describe('a link without hours', () => {
  const highway = (edit) =>
    valley((s) => {
      delete s.links[0].hours;
      s.modes = [{ id: 'road', speedKmh: 50, detour: 1.2 }];
      edit(s);
    }).links[0];

  it('takes them from its km, else its path, else the line between its ends with the detour', () => {
    expect(highway((s) => (s.links[0].km = 200))).toMatchObject({ km: 200, hours: 4, hoursEstimated: true });
    // A degree of latitude is 111.2 km, and two of longitude at 38° north are 175.2 km.
    const path = [
      [36, 38],
      [36, 39],
    ];
    expect(highway((s) => (s.links[0].path = path))).toMatchObject({ km: 111.195, hours: 2.224 });
    expect(highway(() => undefined)).toMatchObject({ km: 210.291, hours: 4.206, hoursEstimated: true });
    expect(valley().links[0]).not.toHaveProperty('hoursEstimated');
  });

  it('is refused with what is missing', () => {
    expect(() => highway((s) => (s.modes[0].id = 'raod'))).toThrow('give the mode "road" a speedKmh in modes');
    expect(() => highway((s) => (s.nodes[0] = { id: 'depot' }))).toThrow('give km, or lat and lon');
  });
});

it('an id is the same whether its accents are composed or not', () => {
  const scenario = valley((s) => {
    s.items[0].id = 'gạo'.normalize('NFD');
    s.supplies[0].unit = s.demands[0].item = 'gạo'.normalize('NFC');
  });
  expect(scenario.items[0].id).toBe(scenario.demands[0].item);
});

describe('an event', () => {
  const take = (sent, others: object[] = []) =>
    new EventValidator(valley(), others.map(readEvent)).check(readEvent(sent));

  it.each([
    ['route.close', {}, 'the nearest known is "lifeline.route.closed"'],
    ['route.closed', {}, 'data: needs exactly one of'],
    ['route.closed', { node: 'town', via: 'x' }, 'data: needs exactly one of'],
    ['route.closed', { node: 'city' }, 'data.node: unknown node'],
    ['route.closed', { via: 'x', untill: at(2) }, 'the nearest known is "until"'],
    ['route.closed', { via: 'x', from: at(3), until: at(2) }, 'data.until'],
    ['route.closed', { area: { circle: { lat: 91, lon: 0, km: 1 } } }, 'data.area.circle.lat'],
    ['route.closed', { area: { type: 'Point', coordinates: [0, 0] } }, 'data.area.type'],
    ['route.reopened', { closure: 'a', via: 'x' }, 'either closure or a selector'],
    ['route.changed', { links: ['highway'] }, 'needs new hours'],
    ['fleet.changed', { fleet: 'trucks' }, 'needs either count'],
    ['fleet.changed', { fleet: 'trucks', vehicle: 'trucks-3', available: false }, 'data.vehicle: unknown vehicle'],
    [
      'demand.updated',
      { id: 'kitz', quantity: 1 },
      'the nearest known is "kits". A new demand also needs node, item, due',
    ],
    ['supply.added', { node: 'depot', unit: 'rice' }, 'data.unit: unknown unit'],
    ['supply.added', undefined, 'data: is required'],
  ])('%s with %j is refused', (type, data, message) => {
    expect(() => take(sentEvent('e', 1, type, data))).toThrow(message);
  });

  it('may carry CloudEvents extensions, a road that no link uses, or the id of an added demand', () => {
    expect(() =>
      take({ ...sentEvent('e', 1, 'route.closed', { via: 'far-away' }), traceparent: '00-ab' }),
    ).not.toThrow();
    const stated = sentEvent('first', 1, 'demand.updated', {
      id: 'more',
      node: 'town',
      item: 'kit',
      quantity: 2,
      due: at(9),
    });
    expect(() => take(sentEvent('e', 1, 'demand.updated', { id: 'more', quantity: 1 }), [stated])).not.toThrow();
    expect(() => take({ ...sentEvent('e', 1, 'clock.advanced'), Data: {} })).toThrow('the nearest known is "data"');
  });
});
