import type { Budget } from '../budget.js';
import type { LinearModel, Sum, Variable } from '../linear-model.js';
import type { Tiers } from './problem.js';
import { roundedSolution } from './rows.js';

export interface Search {
  model: LinearModel;
  sum: Sum;
  roundedLast: Tiers;
  relativeGap: number;
  /** The search ends with this budget if it has a solution by then, and else with `lastChance`. */
  budget: Budget;
  lastChance: Budget;
  /** A solution of the model. */
  start?: Float64Array;
  /** In its place, some variables of a solution, and what the sum is in it. */
  hint?: { values: Map<Variable, number>; value: number };
  /** Called with each better solution or bound as it is found, since HiGHS can overrun its time limit. */
  onProgress: (values: Float64Array, bound: number) => void;
}

export function isWithin(relativeGap: number, value: number, bound: number): boolean {
  return value - bound <= relativeGap * Math.abs(value) + 1e-6;
}

const BOUND_REPORT_MS = 1000;

/** The best solution and the best bound of a search. */
export class Incumbent {
  values?: Float64Array;
  value = Infinity;
  bound = -Infinity;
  private reportedAt = 0;

  constructor(private readonly search: Search) {
    this.values = search.start;
    if (search.start) this.value = search.sum.valueAt(search.start);
  }

  get isProven(): boolean {
    return !!this.values && isWithin(this.search.relativeGap, this.value, this.bound);
  }

  get isFinal(): boolean {
    const { budget, lastChance } = this.search;
    return this.isProven || (this.values ? budget : lastChance).exhausted;
  }

  /** False where rounding its whole variables breaks a row or makes it worse. */
  offer(found: Float64Array): boolean {
    const { model, sum } = this.search;
    const values = roundedSolution(model, found);
    if (!values) return false;
    const value = sum.valueAt(values);
    if (value < this.value) {
      [this.values, this.value] = [values, value];
      this.report();
    }
    return isWithin(1e-7, value, sum.valueAt(found));
  }

  prove(bound: number): void {
    if (!(bound > this.bound && bound < Infinity)) return;
    this.bound = bound;
    // Under an effort nothing ends a search from outside, and nothing may depend on the clock.
    if (this.search.budget.timed && Date.now() - this.reportedAt > BOUND_REPORT_MS) this.report();
  }

  private report(): void {
    this.reportedAt = Date.now();
    if (this.values) this.search.onProgress(this.values, this.bound);
  }
}
