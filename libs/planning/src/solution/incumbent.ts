import { type Cut, isProven, type Standing, standingOf } from '../objective/standing.js';
import { type Tally, weigh } from '../objective/ranking.js';
import type { Booking } from './dispatch.js';
import type { Solution } from './solution.js';

/** The best valid plan of a solve so far, and what has been proven about the best there can be. */
export class Incumbent {
  bookings: readonly Booking[];
  measures: Tally;
  private readonly bounds: number[];
  private readonly cuts: Cut[] = [];

  constructor(readonly solution: Solution) {
    this.bookings = solution.bookings.slice();
    this.measures = solution.measures;
    this.bounds = solution.ranking.stages.map(() => 0);
  }

  get standing(): Standing {
    const { ranking } = this.solution;
    const values = ranking.stages.map((weights) => weigh(weights, this.measures));
    const penalties = ranking.changes.prices.map((price) => price * this.measures.changes);
    return standingOf({ values, bounds: this.bounds, penalties, unmet: this.measures.unmet, cuts: this.cuts });
  }

  get proven(): boolean {
    return isProven(this.standing);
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

  /** Bounds that hold stage by stage, among plans that are no worse than the best one in the earlier stages. */
  prove(bounds: readonly number[]): void {
    bounds.forEach((bound, stage) => (this.bounds[stage] = Math.max(this.bounds[stage], bound)));
  }

  proveCut(cut: Cut): void {
    this.cuts.push(cut);
  }
}
