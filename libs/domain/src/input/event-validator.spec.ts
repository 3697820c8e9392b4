import { expect, it } from '@jest/globals';
import { at, news, sentEvent, valley } from '../../../../test/support/valley.js';
import { EventValidator } from './event-validator.js';
import { readEvent } from './read-event.js';

const trip = { dispatch: 'extra', link: 'highway', fleet: 'trucks', depart: at(4), load: { kit: 1 } };
const camp = news('camp', 1, 'node.added', { id: 'camp' });
const check = (event, ...others) => new EventValidator(valley(), others).check(event);

it.each([
  ['node.changed', { node: 'town' }, 'data: needs a new storage'],
  ['node.added', { id: 'town' }, 'data.id: there is already a node "town"'],
  ['node.added', { id: 'camp' }, 'data.id: there is already a node "camp"'],
  ['node.added', { id: 'hill', lat: 3 }, 'needs both lat and lon'],
  ['link.added', { id: 'x', from: 'camp', to: 'twon', mode: 'road', hours: 1 }, /^data.to: unknown node.*"town"/],
  ['fleet.added', { id: 'x', base: 'camp', vehicleType: 'mule', count: 1 }, /^data.vehicleType: unknown/],
  ['stock.counted', { node: 'depot', unit: 'kit' }, 'data.quantity: is required'],
  ['stock.lost', { node: 'depot', unit: 'rice' }, 'data.unit: unknown unit'],
  ['dispatch.added', { ...trip, dispatch: 'd5' }, 'given out by the planner'],
  ['dispatch.added', { ...trip, fleet: 'helicopters' }, 'data.fleet: a helicopter cannot use a road link'],
  ['dispatch.added', { ...trip, depart: at(3) }, `data.depart: must be a period start, such as ${at(4)}`],
  ['dispatch.added', { ...trip, depart: at(48) }, `such as ${at(46)}`],
  ['dispatch.added', { ...trip, load: {} }, 'data.load: must name a unit'],
  ['dispatch.pinned', { dispatch: 'd1', load: { kit: 0.5 } }, 'data.load.kit'],
  ['dispatch.pinned', { dispatch: 'extra' }, 'data.dispatch: unknown dispatch'],
  ['dispatch.arrived', { dispatch: 'd1', at: at(3) }, 'only what has happened can be reported'],
  ['dispatch.delayed', { dispatch: 'd1', arrive: at(1) }, 'data.arrive'],
  [
    'fleet.added',
    { id: 'x', base: 'camp', vehicleType: 'truck', count: 1, maxStops: 2 },
    'data.maxStops: is for tours',
  ],
  ['node.added', { id: 'hill', openHours: ['08:30-09:30'] }, 'data.openHours: no period starts'],
  ['fairness.changed', { fairness: 2 }, 'data.fairness'],
])('refuses %s with %j', (type, data, message) => {
  expect(() => check(news('e', 2, type, data), camp)).toThrow(message);
});

it('lets events name what others have added, and an addition be repeated', () => {
  expect(() => check(camp, camp)).not.toThrow();
  expect(() => check(news('e', 2, 'route.closed', { node: 'camp' }), camp)).not.toThrow();
  expect(() =>
    check(news('e', 2, 'dispatch.lost', { dispatch: 'extra' }), news('a', 1, 'dispatch.added', trip)),
  ).not.toThrow();
});

it('lets a touring fleet be ordered onto any link of its mode, also empty', () => {
  const vans = news('vans', 1, 'fleet.added', {
    id: 'vans',
    base: 'town',
    vehicleType: 'truck',
    count: 1,
    movement: 'tour',
  });
  const order = (fleet, link = 'highway') => news('e', 2, 'dispatch.added', { ...trip, fleet, link, load: {} });
  expect(() => check(order('vans'), vans)).not.toThrow();
  expect(() => check(order('trucks'), vans)).toThrow('data.load: must name a unit');
  expect(() => check(order('vans', valley().links[1].id), vans)).toThrow('cannot use');
});

it("keeps an event's author, who must be text", () => {
  const sent = sentEvent('e', 1, 'clock.advanced');
  expect(readEvent({ ...sent, author: 'Ayla' }).author).toBe('Ayla');
  expect(() => readEvent({ ...sent, author: 7 })).toThrow('author: must be of type string');
});
