import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { Budget, Random } from '#optimize';
import { runs, scenarios } from '../../../../../test/support/arbitrary.js';
import { Board } from '../../board/board.js';
import { shipmentsOf } from '../../board/flows.js';
import { Incumbent } from '../../incumbent.js';
import { Network } from '../../network/network.js';
import { wholeHorizon } from '../../problem.js';
import { outline } from '../outline.js';
import { anneal } from './anneal.js';
import { loadYard } from './transfer.js';
import { Yard } from './yard.js';

it("after any annealing the yard's books are those of a new yard, and flows that break no limit are a valid plan", () => {
  let shipping = 0;
  fc.assert(
    fc.property(scenarios, (scenario) => {
      const board = new Board(new Network(wholeHorizon(scenario)));
      const task = { board, incumbent: new Incumbent(board, () => undefined), random: new Random(1), lane: 1 };
      const { guide, start } = outline(task, Budget.of({ effort: 1 }));
      const [yard, fresh] = [new Yard(guide), new Yard(guide)];
      loadYard(yard, start);
      const flows = anneal(yard, task.random, Budget.of({ effort: 1 }), { rounds: 20 });

      for (const leg of yard.loaded) {
        const load = yard.legs.loadOf(leg);
        load.forEach((count, unit) => count && fresh.carry(leg, unit, count));
        fresh.fitVehicles(leg);
      }
      const books = ({ gauges, legs }) =>
        [...gauges.level, ...legs.holds, ...legs.vehicles].map((value) => Math.round(1e6 * value) + 0);
      expect(books(yard)).toEqual(books(fresh));

      if (yard.gauges.broken().length) return;
      for (const { route, quantity } of shipmentsOf(board.network, flows, board.lotLeft)) board.ship(route, quantity);
      expect(board.excess).toBe(0);
      if (flows.loads.size) shipping++;
    }),
    runs(60),
  );
  expect(shipping).toBeGreaterThan(runs(60).numRuns / 2);
});
