import type { Draft } from '../output/draft.js';
import { costWith } from '../priced-plan.js';
import type { BaseSolution } from '../solution/base-solution.js';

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
