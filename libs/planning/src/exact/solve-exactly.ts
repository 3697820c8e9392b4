import { type Budget, loadHighs } from '#optimize';
import type { Arc } from '../network/types.js';
import { offer } from '../search/offer.js';
import { weigh } from '../ranking.js';
import { isProven, PROVEN_GAP } from '../standing.js';
import type { Task } from '../task.js';
import { ExactModel } from './exact-model.js';
import { wholeOf } from './formulation.js';

/** The exact path: the whole problem as one MILP, started from the incumbent. Returns whether HiGHS got to the end. */
export async function solveExactly(task: Task, budget: Budget): Promise<boolean> {
  const { board, incumbent } = task;
  const bounds = await solveOn(task, board.network.arcs, budget, (proven) => incumbent.prove(proven));
  incumbent.prove(bounds);
  // The optimum is on the board, also where its gain is too small to pay for changing the previous plan.
  const values = board.ranking.stages.map((weights) => weigh(weights, board.measures));
  return board.valid && isProven({ values, bounds, upheaval: 0 });
}

/** Has HiGHS find the best plan that keeps to some arcs, which include the incumbent's. Its bounds hold for those arcs. */
export async function solveOn(
  task: Task,
  arcs: readonly Arc[],
  budget: Budget,
  onBounds?: (bounds: readonly number[]) => void,
): Promise<number[]> {
  const { board, incumbent, random } = task;
  const highs = await loadHighs();
  board.replaceWith([]);
  const model = new ExactModel(board, { ...wholeOf(board.network), arcs });
  const { shipments, bounds } = model.solve(highs, {
    budget,
    start: incumbent,
    relativeGap: PROVEN_GAP / 2,
    highsOptions: { random_seed: random.below(2 ** 30) },
    onSolution: (found, proven) => {
      onBounds?.(proven);
      offer(task, found, budget);
    },
  });
  if (shipments) offer(task, shipments, budget);
  return bounds;
}
