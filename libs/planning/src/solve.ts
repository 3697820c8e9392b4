import type { Plan } from '#domain';
import { Budget, Random, type StopRule } from '#optimize';
import { Board } from './board/board.js';
import { solveExactly } from './exact/solve-exactly.js';
import { Incumbent } from './incumbent.js';
import { K } from './knobs.js';
import { Network } from './network/network.js';
import { type Draft, draftOf } from './output/draft.js';
import type { Problem } from './problem.js';
import { weigh } from './ranking.js';
import { firstPlan } from './search/first-plan.js';
import { search } from './search/search.js';

export type SolverPath = 'exact' | 'search';

export interface SolveJob {
  problem: Problem;
  stop: StopRule;
  seed: number;
  /** By default the size of the problem chooses. */
  path?: SolverPath;
}

export interface Solution {
  draft: Draft;
  solver: Plan['solver'];
  /** How far the score can be above the best there is, as proven. */
  gap: number;
}

// HiGHS gets nowhere on more arcs than this, and needs about a second for each hundred to be of use.
const MOST_EXACT_ARCS = 1500;
const EXACT_ARCS_PER_SECOND = 300;

/** Solves a problem in this thread. It reports a valid plan early, and better ones as it finds them. */
export async function solve(
  { problem, stop, seed, path: chosen }: SolveJob,
  report: (solution: Solution) => void,
): Promise<void> {
  const budget = Budget.of(stop);
  const board = new Board(new Network(problem));
  const exactArcs = Math.min(MOST_EXACT_ARCS, 100 + EXACT_ARCS_PER_SECOND * budget.secondsLeft);
  const path = chosen ?? (board.network.arcs.length <= exactArcs ? 'exact' : 'search');
  firstPlan(board, budget.share(K('t0', 0.1)));
  const incumbent = new Incumbent(board, (best) => report(solutionOf(board, best, { path, stopped: 'time-limit' })));
  report(solutionOf(board, incumbent, { path, stopped: 'time-limit' }));

  if (!incumbent.proven)
    await search(
      board,
      incumbent,
      new Random(seed),
      path === 'exact' ? budget.share(K('ts', 0.15), 1) : budget,
      path === 'search',
    );
  if (!incumbent.proven && path === 'exact') await solveExactly(board, incumbent, seed, budget);
  const stopped = incumbent.proven ? 'proven' : budget.exhausted ? 'time-limit' : 'stalled';
  report(solutionOf(board, incumbent, { path, stopped }));
}

/** The previous plan without what has become impossible, with quick insertions in its place. */
export function repair(problem: Problem, stop: StopRule): Solution {
  const board = new Board(new Network(problem));
  firstPlan(board, Budget.of(stop));
  return solutionOf(board, new Incumbent(board, () => undefined), { path: 'repair', stopped: 'stalled' });
}

function solutionOf(
  { network, ranking }: Board,
  { shipments, measures, bounds }: Incumbent,
  solver: Plan['solver'],
): Solution {
  const last = ranking.stages.length - 1;
  const gap = Math.max(0, weigh(ranking.stages[last], measures) - bounds[last]);
  return { draft: draftOf(network, shipments, ranking.strict), solver, gap };
}
