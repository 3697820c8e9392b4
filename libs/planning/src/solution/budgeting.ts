import type { Random } from '#optimize';
import { type Tally, type Weights, weigh } from '../objective/ranking.js';
import type { BaseSolution } from './base-solution.js';

/** The ways to take one dispatch or trip out of a solution, with its cargo. Each returns whether the rest can run. */
export type Cuts = () => (() => boolean)[];

/** Makes the cuts that lose least for what they save, until the plan keeps the budget. `overfills` lets cargo stay where there is no room. */
export function trim(solution: BaseSolution, cuts: Cuts, overfills = false): void {
  for (let hasCut = true; hasCut && solution.overspend;) {
    solution.network.spending.binds = true;
    hasCut = false;
    for (const { cut, loss } of ranked(solution, cuts, overfills)) {
      const { mark } = solution;
      // Earlier cuts may have changed what this one saves.
      if (solution.overspend && lossBy(solution, cut, overfills) <= Math.max(0, 1.5 * loss)) hasCut = true;
      else solution.undo(mark);
      solution.commit();
    }
  }
}

/** Runs insertions that spend nothing beyond the budget. */
export function capped<Result>(solution: BaseSolution, insert: () => Result): Result {
  const was = solution.isCapped;
  solution.isCapped = true;
  const result = insert();
  solution.isCapped = was;
  return result;
}

/** What a cut among the least harmful loses for each unit of money that it saves. */
export function marginalLoss(solution: BaseSolution, cuts: Cuts): number {
  const losses = ranked(solution, cuts, false).filter(({ loss }) => loss > 0);
  return losses.at(Math.floor(losses.length / 10))?.loss ?? 1e-9;
}

function ranked(solution: BaseSolution, cuts: Cuts, overfills: boolean) {
  const tried = cuts().map((cut) => {
    const { mark } = solution;
    const loss = lossBy(solution, cut, overfills);
    solution.undo(mark);
    return { cut, loss };
  });
  return tried.filter(({ loss }) => loss < Infinity).sort((a, b) => a.loss - b.loss);
}

/** Makes a cut, and returns what it loses for each unit of money saved; infinite if it saves none or breaks a limit. */
function lossBy(solution: BaseSolution, cut: () => boolean, overfills: boolean): number {
  const { measures: before, excess, ranking } = solution;
  if (!cut() || solution.excess - (overfills ? solution.stores.excess : 0) > excess || solution.excess === Infinity)
    return Infinity;
  const [after, service] = [solution.measures, { ...ranking.strict, cost: 0 }];
  return after.cost < before.cost - 1e-9
    ? (weigh(service, after) - weigh(service, before)) / (before.cost - after.cost)
    : Infinity;
}

// The share of a search in which it may overspend.
const FREE_SHARE = 0.6;
// How far the log of the rate follows the share that is overspent: at once, and over the whole of that time.
const GAINS = { proportional: 10, integral: 12, fullAt: 0.02 };
// Afterwards money left over is worth less and less, from the first share of its price to the second.
const THRIFT = { first: 0.7, last: 0.05 };

/**
 * Steers a search under a budget that binds, by a Lagrange multiplier: service counts for less against cost while the
 * plan is over the budget, and for more while it is under. The last part of the search never overspends.
 */
export class BudgetSteering {
  /** The factor on all but the cost, and that without the part that follows the present plan. */
  private rate: number;
  private settledRate: number;
  private readonly mostRate: number;
  private readonly costWeight: number;
  private thrift = 1;
  private progress = 0;

  /** Where it `explores`, it may move far from the plan in the solution. */
  constructor(
    private readonly solution: BaseSolution,
    private readonly cuts: Cuts,
    private readonly random: Random,
    private readonly explores: boolean,
  ) {
    const { cost } = solution.ranking.strict;
    this.costWeight = cost || 1;
    const marginal = this.costWeight / marginalLoss(solution, cuts);
    this.mostRate = cost ? 1 : 1e3 * marginal;
    this.rate = this.settledRate = Math.min(this.mostRate, marginal);
  }

  /** What a usual vehicle's trip adds to `difference`. */
  get tripPrice(): number {
    const { measures, vehicles } = this.solution;
    return (this.costWeight * measures.cost) / Math.max(1, vehicles);
  }

  /** Call it every few rounds, and with 1 at the end. Returns whether the solution is still over the budget when it may not be. */
  advance(progress: number): boolean {
    const { solution } = this;
    const from = this.explores ? FREE_SHARE : 0;
    if (progress < from) {
      const over = Math.max(
        -0.3,
        Math.min(0.3, solution.measures.cost / Math.max(1e-9, solution.network.spending.limit) - 1),
      );
      const pull = Math.max(-1, Math.min(1, over / GAINS.fullAt)) * Math.min(0.05, (progress - this.progress) / from);
      this.settledRate = Math.min(this.mostRate, this.settledRate * Math.exp(-GAINS.integral * pull));
      this.rate = Math.min(this.mostRate, this.settledRate * Math.exp(-GAINS.proportional * over));
      this.progress = progress;
      return false;
    }
    solution.isCapped = false;
    trim(solution, this.cuts);
    solution.isCapped = progress < 1;
    this.rate = this.settledRate;
    this.thrift = THRIFT.first + ((THRIFT.last - THRIFT.first) * (progress - from)) / (1 - from);
    return solution.overspend > 0;
  }

  /** The weights for one round of insertions. */
  weights(): Weights {
    const { solution, random } = this;
    const rate = Math.min(
      this.mostRate,
      this.rate * (solution.isCapped ? Math.exp(8 * random.fraction() ** 2 - 0.5) : 1),
    );
    const { lateness, unmet, co2Kg } = solution.ranking.strict;
    return { cost: this.costWeight, lateness: rate * lateness, unmet: rate * unmet, co2Kg: rate * co2Kg };
  }

  /** By how much one plan is worse than another. */
  difference(a: Tally, b: Tally): number {
    const { ranking } = this.solution;
    const money = this.thrift * (this.costWeight - this.rate * ranking.strict.cost) * (a.cost - b.cost);
    const changes = Math.max(0, 1 - this.rate) * (ranking.changes.prices.at(-1) ?? 0) * (a.changes - b.changes);
    return this.rate * ranking.difference(a, b) + money + changes;
  }
}
