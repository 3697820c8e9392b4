import type { Budget } from '#optimize';
import { aggregate } from '../aggregation/aggregate.js';
import { flowsOf } from '../solution/flows.js';
import { planByFlows } from './by-flows.js';
import { gridFor, isInReach } from './grid.js';
import type { Search } from './search.js';

// News is answered in about this long, whatever the limit: the background search does the rest.
const BRIEF = { roundsPerShipment: 20, seconds: 0.7, annealingSeconds: 0.45, secondsAfterAnnealing: 0.04, heat: 0.3 };
const ANNEALING_SHARE = 0.7;

/** Improves the previous plan, once its gaps are filled: briefly, or for as long as the budget lasts. */
export function revise(search: Search, budget: Budget, thorough: boolean): void {
  const { ranking, incumbent, solution } = search;
  const { network } = ranking;
  const grid = search.uses('flow-annealing') ? gridFor(network) : undefined;
  // The previous plan need not lie on a coarser grid.
  const anneals = grid?.step === 1 && isInReach(grid, network, budget.secondsLeft) && (thorough || !aggregate(network));
  if (anneals && thorough)
    planByFlows(search, budget.share(ANNEALING_SHARE), { grid, force: 1, from: flowsOf(network, incumbent.bookings) });
  else if (anneals)
    planByFlows(search, budget.share(ANNEALING_SHARE, Math.max(BRIEF.annealingSeconds, 1.5 * grid.seconds)), {
      grid,
      force: 1,
      brief: true,
    });
  incumbent.restore();
  if (thorough) return void search.improve(budget, { heat: 1, softens: false });
  const rounds = BRIEF.roundsPerShipment * (solution.bookings.length + 10);
  const brief = budget.share(1, anneals ? BRIEF.secondsAfterAnnealing : BRIEF.seconds);
  search.improve(brief, { heat: BRIEF.heat, rounds, softens: false, focuses: true });
}
