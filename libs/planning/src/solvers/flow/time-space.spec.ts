import { expect, it } from '@jest/globals';
import { valley } from '../../../../../test/support/valley.js';
import { Network } from '../../network/network.js';
import { Ranking } from '../../objective/ranking.js';
import { wholeHorizon } from '../../problem.js';
import { TimeSpaceNetwork } from './time-space.js';

it('a coarse grid keeps the departures of a timetable that lie between its periods', () => {
  const scenario = valley((file) => {
    Object.assign(file.time, { periodMinutes: 5, periods: 576 });
    file.links = [{ ...file.links[0], departures: ['01:35'] }];
  });
  const grid = new TimeSpaceNetwork(new Ranking(new Network(wholeHorizon(scenario))), { step: 12, span: 576 });
  expect(grid.arcs.map(({ depart, leaves, arrive }) => [depart, leaves, arrive])).toEqual([
    [1, 19, 6],
    [25, 307, 30],
  ]);
});
