import { expect, it } from '@jest/globals';
import fc from 'fast-check';
import { Budget, Random } from '#optimize';
import { runs, scenarios } from '../../../../../../test/support/arbitrary.js';
import { Network } from '../../../network/network.js';
import { Ranking } from '../../../objective/ranking.js';
import { wholeHorizon } from '../../../problem.js';
import { shipmentsOf } from '../../../solution/flows.js';
import { Solution } from '../../../solution/solution.js';
import { relax, startFrom } from '../relaxed-start.js';
import { TimeSpaceNetwork } from '../time-space.js';
import { anneal } from './anneal.js';
import { FlowSolution } from './flow-solution.js';
import { loadFlows } from './transfer.js';

it('after any annealing the balances are those of a new start, and flows that break no limit are a valid plan', () => {
  let shipping = 0;
  fc.assert(
    fc.property(scenarios, (scenario) => {
      const ranking = new Ranking(new Network(wholeHorizon(scenario)));
      const [grid, budget] = [
        new TimeSpaceNetwork(ranking, { step: 1, span: ranking.network.periods }),
        Budget.of({ effort: 1 }),
      ];
      const start = startFrom(relax(grid, budget, { budget, grace: budget }).relaxation, 1, { budget, grace: budget });
      const [state, fresh] = [new FlowSolution(start.costs), new FlowSolution(start.costs)];
      loadFlows(state, start.flows);
      const flows = anneal(state, new Random(1), Budget.of({ effort: 1 }), { rounds: 20 });

      for (const leg of state.loaded) {
        state.legs.loadOf(leg).forEach((count, unit) => count && fresh.carry(leg, unit, count));
        fresh.fitVehicles(leg);
      }
      const books = ({ balances, legs }) =>
        [...balances.level, ...legs.holds, ...legs.vehicles].map((value) => Math.round(1e6 * value) + 0);
      expect(books(state)).toEqual(books(fresh));

      if (state.balances.broken().length) return;
      const solution = new Solution(ranking);
      for (const shipment of shipmentsOf(ranking.network, grid.onClock(flows)))
        solution.book(shipment, shipment.quantity, []);
      expect(solution.excess).toBe(0);
      if (flows.loads.size) shipping++;
    }),
    runs(60),
  );
  expect(shipping).toBeGreaterThan(runs(60).numRuns / 2);
});
