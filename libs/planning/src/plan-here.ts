import type { PlanOptions } from './planner.js';
import { type PricedPlan, pricePlan } from './priced-plan.js';
import type { Problem } from './problem.js';
import type { Report } from './report.js';
import { solve } from './solve.js';

/** Plans in this thread alone, for a caller that keeps each core busy with a problem of its own. */
export async function planHere(
  problem: Problem,
  { effort, seed = 1, path }: Pick<PlanOptions, 'seed' | 'path'> & { effort: number },
): Promise<PricedPlan> {
  const began = Date.now();
  const reports: Report[] = [];
  await solve({ problem, stop: { effort }, seed, path, frugal: true }, (report) => (reports[0] = report));
  return pricePlan(problem, reports[0], began);
}
