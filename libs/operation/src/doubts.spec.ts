import { expect, it } from '@jest/globals';
import { readEvent } from '#domain';
import { at, news, valley } from '../../../test/support/valley.js';
import { eventsSettling, openDoubts } from './doubts.js';
import { evolve } from './evolve.js';
import { foldNews } from './fold-news.js';
import { openOperation, planOf } from './operation.js';

const scenario = valley();
const time = (hours) => Date.parse(at(hours));
const flagsAfter = (...events) => planOf(evolve(openOperation(scenario), events)).flags.map(({ message }) => message);
const doubtsAt = (hours, events) => openDoubts(scenario, events, [], time(hours));
const settle = (hours, events, choice, links?) => {
  const [doubt] = doubtsAt(hours, events);
  return [
    ...events,
    ...eventsSettling(doubt, { doubt: doubt.id, choice, links }, 'valley', time(hours)).map(readEvent),
  ];
};
const closures = (events) =>
  [...foldNews(scenario, events).closures].map(([link, spans]) => [
    link,
    ...spans.flatMap(({ from, until }) => [from, until]),
  ]);

const typo = news('c', 1, 'route.closed', { via: 'rivr bridge' });
const byName = news('c', 1, 'route.closed', { via: 'River Bridge' });

it.each([
  [[typo], 'the nearest known is "river-bridge"'],
  [[news('c', 1, 'route.changed', { via: 'rivr', hours: 9 })], 'the nearest known is "river-bridge"'],
  [[news('c', 1, 'route.closed', { node: 'town', mode: 'raod' })], 'the nearest known is "road"'],
  [[news('c', 1, 'route.closed', { area: { circle: { lat: 40, lon: 37, km: 1 } } })], 'the nearest is "river-bridge"'],
  [[byName, news('r', 2, 'route.reopened', { via: 'rivr bridge' })], 'the nearest known is "river-bridge"'],
  [[byName, news('r', 2, 'route.reopened', { node: 'town' })], 'closed with another selector'],
  [[byName, news('r', 2, 'route.reopened', { closure: 'C' })], '"C" is not the id of one closure'],
])('news without effect is flagged and listed (%#)', (events, message) => {
  expect(flagsAfter(...events)).toEqual([expect.stringContaining(message)]);
  expect(doubtsAt(3, events)).toMatchObject([{ kind: 'unmatched', message: expect.stringContaining(message) }]);
});

it('a name closes and reopens in any case and spacing, with no flag', () => {
  const events = [byName, news('r', 2, 'route.reopened', { via: 'river  BRIDGE' })];
  expect(closures(events)).toEqual([['highway', time(1), time(2)]]);
  expect(flagsAfter(...events)).toEqual([]);
});

it('a link that is added later answers the doubt', () => {
  const link = { id: 'new', from: 'depot', to: 'town', mode: 'road', hours: 5, via: ['Rivr Bridge'] };
  expect(flagsAfter(typo, news('l', 2, 'link.added', link))).toEqual([]);
});

it('applying closes the suggested link, and asks again when the report ends', () => {
  const applied = settle(2, [typo], 'apply');
  expect(closures(applied)).toEqual([['highway', time(2), Infinity]]);
  expect([doubtsAt(3, applied), flagsAfter(...applied)]).toEqual([[], []]);
  const ended = [...applied, news('r', 4, 'route.reopened', { closure: 'c' })];
  expect(doubtsAt(4, ended)).toMatchObject([{ kind: 'kept', closed: ['highway'] }]);
  const reopened = settle(5, ended, 'reopen');
  expect([closures(reopened), doubtsAt(5, reopened)]).toEqual([[['highway', time(2), time(5)]], []]);
});

it('dismissing changes nothing, and a name like no other suggests no link', () => {
  const events = [news('c', 1, 'route.closed', { via: 'Coast Road' })];
  expect(() => settle(2, events, 'apply')).toThrow('no link is suggested');
  expect(closures(settle(2, events, 'apply', ['airlift']))).toEqual([['airlift', time(2), Infinity]]);
  const dismissed = settle(2, events, 'dismiss');
  expect([closures(dismissed), doubtsAt(2, dismissed)]).toEqual([[], []]);
});

it('a misspelt reopening lifts the closure only when a dispatcher says so', () => {
  const events = [byName, news('r', 2, 'route.reopened', { via: 'rivr bridge' })];
  expect(closures(events)).toEqual([['highway', time(1), Infinity]]);
  expect(closures(settle(3, events, 'reopen'))).toEqual([['highway', time(1), time(3)]]);
});
