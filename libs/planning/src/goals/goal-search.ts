import { DEFAULT_ORDER, type GoalObjective, type GoalRange, type Measure, type Measures, type Plan } from '#domain';
import { type RangedMethod, rangesFrom, softLossesOf } from '#optimize';
import type { Ranges } from '../problem.js';
import type { Report } from '../report.js';
import { isBetter, isProven, type Standing, withBoundsOf } from '../objective/standing.js';
import type { Candidate, Shortlist } from './shortlist.js';
import { evenWeights } from './steer.js';

/** Ranks a shortlist by a method with goals, and keeps what has been proven about the best plan there can be. */
export class GoalSearch {
  /** What the goals leave open is settled by these. Cost is last, as the price of changing a plan is added to it. */
  readonly tieBreaks: Measure[];
  readonly named: Measure[];
  readonly method: RangedMethod;
  private readonly proofs: Standing[] = [];

  constructor(
    private readonly shortlist: Shortlist,
    objective: GoalObjective,
    private readonly ranges?: Ranges,
  ) {
    const withEnds = (goal: GoalRange, index: number) => ({ ...goal, ...ranges?.goals[index] });
    this.method =
      objective.method === 'goals'
        ? objective
        : { ...objective, goals: rangesFrom(undefined, objective.goals.map(withEnds)) };
    this.named = objective.goals.map(({ measure }) => measure);
    this.tieBreaks = [...new Set([...DEFAULT_ORDER, ...this.named].filter((measure) => measure !== 'cost')), 'cost'];
  }

  /** Notes bounds that hold, step by step, among plans that are no worse than these measures in the earlier steps. */
  prove(measures: Measures, bounds: number[]): void {
    this.proofs.push({ values: this.lossesOf(measures).steps, bounds });
  }

  get best(): Candidate {
    return this.shortlist.bestBy((measures) => [
      ...this.figuresOf(measures),
      ...this.tieBreaks.map((name) => measures[name]),
    ]);
  }

  /** The measure of which a little less would help most; none where the goals ask for no more. */
  readonly mostWanted = (measures: Measures): Measure | undefined => {
    const scale = evenWeights(this.shortlist, this.named);
    const standingOf = (own: Measures) => ({ values: this.figuresOf(own), bounds: [] });
    let [wanted, best]: [Measure | undefined, Standing] = [undefined, standingOf(measures)];
    for (const measure of this.named) {
      const eased = standingOf({ ...measures, [measure]: measures[measure] - 0.01 / scale[measure] });
      if (isBetter(eased, best)) [wanted, best] = [measure, eased];
    }
    return wanted;
  };

  report(solver: Plan['solver']): Report {
    const { best } = this;
    // No plan does better than one in which every measure is as low as can be.
    const ideal = this.lossesOf({ cost: -Infinity, lateness: -Infinity, unmet: -Infinity, co2Kg: -Infinity }).steps;
    const own = { values: this.lossesOf(best.measures).steps, bounds: ideal };
    const standing = this.proofs.reduce(withBoundsOf, own);
    return {
      draft: best.draft(),
      solver: isProven(standing) && solver.path !== 'repair' ? { ...solver, stopped: 'proven' } : solver,
      standing,
      ranges: this.ranges,
      breaksTies: true,
      final: false,
    };
  }

  private figuresOf(measures: Measures): number[] {
    const { steps, ties } = this.lossesOf(measures);
    return [...steps, ...ties];
  }

  private lossesOf(measures: Measures) {
    return softLossesOf(this.method, { valueOf: (measure) => measures[measure as Measure], isMaximised: () => false });
  }
}
