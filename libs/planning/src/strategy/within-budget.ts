import type { Draft } from '../output/draft.js';
import { costWith } from '../priced-plan.js';
import type { BaseSolution } from '../solution/base-solution.js';

/** The share of a solve for the ways to start that know no budget, and no vehicle's hours. */
export const BLIND_SHARE = 0.45;

/**
 * Sets what the budget leaves for a solution, and cuts it down to that. The solvers count neither the past nor the pins,
 * and some charges of nodes only roughly, so this goes by the price of the whole draft.
 */
export function fitBudget(solution: BaseSolution, draft: () => Draft, cutDown: () => void): void {
  const { spending, catalog } = solution.network;
  const { budget } = catalog.scenario;
  while (budget !== undefined && !spending.isExhausted) {
    const settled = costWith(catalog.problem, draft()) - solution.measures.cost;
    spending.limit = Math.min(spending.limit, budget - settled);
    if (!solution.overspend) return;
    cutDown();
    if (solution.overspend) [spending.isExhausted, spending.limit] = [true, solution.measures.cost];
  }
}
