import { expect, it } from '@jest/globals';
import { at, news, valley } from '../../../test/support/valley.js';
import { changeDemands } from './changes/demands.js';
import { withFixedEnd } from './fixed-end.js';
import { historyOfEvents } from './history.js';
import { statedBy } from './situation.js';

const scenario = valley((file) => {
  file.planAheadHours = 48;
  file.demands[0].everyDays = 2;
});
const history = withFixedEnd(historyOfEvents(scenario, [news('tick', 100, 'clock.advanced')], { time: at(90) }));

it('gives alternatives one end, whatever news they have', () => {
  const endWith = (tidings) => statedBy({ ...history, tidings }).time.periods;
  const later = { event: news('later', 140, 'clock.advanced'), heard: Date.parse(at(140)) };
  expect([endWith([]), endWith(history.tidings), endWith([later])]).toEqual([72, 72, 72]);
});

it('scales every occurrence of a recurring need, and refuses to take one for all', () => {
  for (const chosen of [{ id: 'kits' }, { node: 'town' }]) {
    const { demands } = statedBy(changeDemands(history, { ...chosen, times: 2 }));
    expect(demands.map(({ quantity }) => quantity)).toEqual([20, 20, 20]);
  }
  expect(() => changeDemands(history, { id: 'kits#2', times: 2 })).toThrow('is one occurrence');
});
