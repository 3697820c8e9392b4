import type { Budget } from '#optimize';
import { isSettled } from '../objective/standing.js';
import { relax } from '../solvers/flow/relaxed-start.js';
import { TimeSpaceNetwork } from '../solvers/flow/time-space.js';
import { gridWith, isExact } from './grid.js';
import type { Search } from './search.js';
import type { Start } from './starts.js';

const BOUNDING_SHARE = 0.16;
// A relaxation that gets less than this share of its time proves next to nothing.
const LEAST_CONVERGENCE = 2 / 3;
// The later stages of an order have their best bounds at far lower factors on the earlier ones than a search needs.
const EASING = 0.02;

/** Bounds each stage in turn by a relaxation on the scenario's own clock, but for one that the start solves anyway. */
export function boundStages({ ranking, incumbent }: Search, whole: Budget, start: Start): void {
  const { network, stages, gentleFactors } = ranking;
  const isSolvedAnyway = start.by === 'flows' && isExact(start.grid, network);
  const [grid, budget] = [gridWith(network, 1), whole.share(BOUNDING_SHARE)];
  for (let last = 0; last < stages.length - Number(isSolvedAnyway); last++) {
    if (isSettled(incumbent.standing, last) || budget.secondsLeft < LEAST_CONVERGENCE * grid.seconds) continue;
    const factors = gentleFactors.map((factor, stage) =>
      stage < last ? (EASING * factor) / gentleFactors[last] : Number(stage === last),
    );
    incumbent.proveCut(relax(new TimeSpaceNetwork(ranking, grid, factors), budget, { budget, grace: budget }).cut);
  }
}
