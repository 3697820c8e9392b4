import type { PlanOptions } from './planner.js';
import { type PricedPlan, pricePlan } from './priced-plan.js';
import type { Problem } from './problem.js';
import { type Solution, solve } from './solve.js';

/** Plans in this thread with one lane, for a caller that keeps each core busy with a problem of its own. */
export async function planHere(
  problem: Problem,
  { effort, seed = 1, path }: Pick<PlanOptions, 'seed' | 'path'> & { effort: number },
): Promise<PricedPlan> {
  const began = Date.now();
  const reports: Solution[] = [];
  await solve({ problem, stop: { effort }, seed, path, frugal: true }, (solution) => (reports[0] = solution));
  return pricePlan(problem, reports[0], began);
}
