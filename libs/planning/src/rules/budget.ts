import type { Scenario } from '#domain';
import { withSettings } from './lifting.js';
import type { Rule } from './rule.js';

export const BUDGET = { kind: 'limit', rule: 'budget' } as const;

/** The scenario's `budget`: the whole operation costs no more, its past included. */
export const budget: Rule<'limit'> = {
  name: BUDGET.rule,
  kind: 'limit',
  sentence: (_obstacle, _period, words) =>
    `The budget of ${words.money(words.catalog.scenario.budget ?? 0)} leaves too little for another load.`,
  remedy: () => 'Spending beyond the budget',
  lift: (conditions) => withSettings(conditions, { budget: undefined }),
};

/** What the budget leaves for the part of the cost that a solver counts. */
export class Spending {
  limit: number;
  /** Whether it has been seen to rule out a better plan. */
  binds = false;
  /** Whether what cannot be avoided is over the budget already. `limit` is then what that costs. */
  isExhausted = false;

  constructor({ budget = Infinity }: Scenario) {
    this.limit = budget;
  }

  /** By how much a cost is over the limit, rounding apart. */
  excessOf(cost: number): number {
    return cost > this.limit + 1e-10 * Math.abs(this.limit) + 1e-7 ? cost - this.limit : 0;
  }
}
