import { sumOf } from '#collections';
import { marginKept } from '../objective/margin.js';
import { PathBounds } from '../objective/path-bounds.js';
import { type Cut, isProven, type Standing, standingOf } from '../objective/standing.js';
import { type Ranking, type Tally, weigh } from '../objective/ranking.js';
import type { Booking } from './dispatch.js';
import type { Solution } from './solution.js';

/** What has been proven about the best plan there can be. */
export class Bounds {
  private readonly bounds: number[];
  private readonly cuts: Cut[] = [];
  private paths?: PathBounds;

  constructor(private readonly ranking: Ranking) {
    this.bounds = ranking.stages.map(() => 0);
  }

  standingOf(measures: Tally): Standing {
    const values = this.ranking.stages.map((weights) => weigh(weights, measures));
    const penalties = this.ranking.changes.prices.map((price) => price * measures.changes);
    const { stage, price } = this.ranking.margin;
    const service = price ? { ...measures, stage, price } : undefined;
    return standingOf({ values, bounds: this.bounds, penalties, unmet: measures.unmet, cuts: this.cuts, service });
  }

  /** Whether a search has nothing left to look for. */
  proves(measures: Tally): boolean {
    if (!isProven(this.standingOf(measures))) return false;
    const { margin, network } = this.ranking;
    if (!margin.share) return true;
    const { soonest } = this.proveByPaths();
    const most =
      network.periodHours * sumOf(network.claims, (claim) => claim.quantity * marginKept(claim, soonest[claim.index]));
    return (measures.margin ?? 0) >= most * (1 - 1e-9);
  }

  /** Bounds that hold stage by stage, among plans that are no worse than the best one in the earlier stages. */
  prove(bounds: readonly number[]): void {
    bounds.forEach((bound, stage) => (this.bounds[stage] = Math.max(this.bounds[stage], bound)));
  }

  proveCut(cut: Cut): void {
    this.cuts.push(cut);
  }

  /** Proves the bounds that take no relaxation. */
  proveByPaths(): PathBounds {
    if (this.paths) return this.paths;
    this.paths = new PathBounds(this.ranking.network);
    this.cuts.push(...this.paths.cuts(this.ranking));
    return this.paths;
  }
}

/** The best valid plan of a solve so far, and what has been proven about the best there can be. */
export class Incumbent extends Bounds {
  bookings: readonly Booking[];
  measures: Tally;

  constructor(readonly solution: Solution) {
    super(solution.ranking);
    this.bookings = solution.bookings.slice();
    this.measures = solution.measures;
  }

  get standing(): Standing {
    return this.standingOf(this.measures);
  }

  get proven(): boolean {
    return this.proves(this.measures);
  }

  /** Takes the solution's plan if it is valid and better. */
  consider(): boolean {
    const { solution } = this;
    if (!solution.valid || solution.ranking.compare(solution.measures, this.measures) >= 0) return false;
    this.take();
    return true;
  }

  /** Takes the solution's plan as it is. */
  take(): void {
    this.bookings = this.solution.bookings.slice();
    this.measures = this.solution.measures;
  }

  /** Puts the best plan back into the solution. */
  restore(): void {
    this.solution.replaceWith(this.bookings);
    this.bookings = this.solution.bookings.slice();
  }
}
