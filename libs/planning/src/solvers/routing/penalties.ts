import { between } from '#collections';
import { type Ranking, type Tally, type Weights, weigh } from '../../objective/ranking.js';

// The factors of an order reach their strict values this far into a search.
const STRICT_FROM = 0.8;
// The share of rounds that should end on a timely plan, how many rounds that is judged over, and the step in the factor.
const TIMELY = { share: 0.4, rounds: 200, step: 1.15 };

/**
 * The factors on an order's stages through one search. Lateness is cheap at first, since plans that are a little
 * late lead from one good plan to another. Once the best plan is as timely as any can be, its factor follows the share
 * of timely plans instead (Vidal et al., 2012).
 */
export class Penalties {
  private readonly soft: number[];
  private adapted: number;
  private rounds = 0;
  private timely = 0;

  /** `isSettled` says whether the best plan has met the first stage's bound. */
  constructor(
    private readonly ranking: Ranking,
    measures: Tally,
    softens: boolean,
    private readonly incumbent: { measures: Tally; isSettled: boolean },
  ) {
    const { shortage } = ranking.network;
    // The whole of a later stage is set against all cargo being an hour late, or a thirtieth of it unmet.
    const usual = {
      ...measures,
      lateness: Math.min(shortage.unmet, shortage.lateness / 30),
      unmet: shortage.unmet / 30,
    };
    // Paths are priced once, so cost and CO₂ keep their factors.
    const pricesPaths = ranking.stages.slice(0, -1).some(({ cost, co2Kg }) => cost || co2Kg);
    const factors = ranking.factorsBy((earlier, later) => weigh(later, usual) / weigh(earlier, usual) || 1);
    this.soft = ranking.strictFactors.map((strict, stage) =>
      softens && !pricesPaths ? Math.min(strict, factors[stage]) : strict,
    );
    this.adapted = this.soft[0];
  }

  factorsAt(progress: number): number[] {
    const softness = Math.sqrt(Math.max(0, 1 - progress / STRICT_FROM));
    const factors = this.ranking.strictFactors.map((strict, stage) => between(strict, this.soft[stage], softness));
    return this.adapts ? factors.with(0, this.adapted) : factors;
  }

  /** The weights to insert by. A low price of lateness must not make it pay to leave a need unmet. */
  weightsOf(factors: number[]): Weights {
    const { ranking } = this;
    const weights = ranking.blend(factors);
    return this.adapts
      ? { ...weights, unmet: weights.unmet + ranking.strict.lateness * ranking.network.periodHours }
      : weights;
  }

  /** By how much one plan is worse than another. */
  difference(a: Tally, b: Tally, factors: number[]): number {
    const isShorter = this.adapts && a.unmet > Math.max(b.unmet, this.incumbent.measures.unmet) + 1e-6;
    return isShorter ? Infinity : this.ranking.difference(a, b, factors);
  }

  /** Hears of the plan that each round ends on. */
  record(measures: Tally): void {
    if (!this.adapts) return;
    if (measures.lateness <= this.incumbent.measures.lateness + 1e-6) this.timely++;
    if (++this.rounds < TIMELY.rounds) return;
    const step = this.timely < TIMELY.share * this.rounds ? TIMELY.step : 1 / TIMELY.step;
    this.adapted = Math.min(this.ranking.strictFactors[0], Math.max(this.soft[0] / 10, this.adapted * step));
    this.rounds = this.timely = 0;
  }

  private get adapts(): boolean {
    const { stages, strictFactors } = this.ranking;
    return this.incumbent.isSettled && stages.length === 2 && stages[0].lateness > 0 && this.soft[0] < strictFactors[0];
  }
}
