import { sumOf } from '#collections';
import type { Budget, Random } from '#optimize';
import type { Shipment } from '../network/types.js';
import type { Ranking } from '../objective/ranking.js';
import { draftOf } from '../output/draft.js';
import type { SolverPart } from '../report.js';

import { capped, trim } from '../solution/budgeting.js';
import { cutSurplus, load, reallocate } from '../solution/fitting.js';
import { shipmentsOf } from '../solution/flows.js';
import { Incumbent } from '../solution/incumbent.js';
import { Solution } from '../solution/solution.js';
import {
  construct,
  cutsOf,
  deliverOnTheSpot,
  dropUnprofitable,
  type InsertionOrder,
} from '../solvers/lns/construction.js';
import { Insertion } from '../solvers/lns/insertion.js';
import { RuinAndRecreate, type Schedule } from '../solvers/lns/ruin-and-recreate.js';
import { fitBudget } from './within-budget.js';

// A previous plan that moves less than this share of what is now needed is no longer a good start.
const LEAST_COVER = 0.7;
// A search of this many rounds for each shipment is one that more would add little to.
const ROUNDS_PER_SHIPMENT = 200;

export interface SearchOptions {
  random: Random;
  /** How long insertion may go on when the time is up: a plan that has not looked at every need is of little use. */
  overtime: Budget;
  without?: readonly SolverPart[];
  /** Hears of the best plan at the end of each step that has improved it. */
  onBetter?: () => void;
}

/** What the solvers share while they work on one network: a solution to work in, and the best one so far. */
export class Search {
  readonly solution: Solution;
  readonly incumbent: Incumbent;
  readonly random: Random;
  /** Whether the best plan has had every need looked at. */
  isSound = false;
  private readonly insertion: Insertion;
  private lns?: RuinAndRecreate;

  private told: Incumbent['measures'];

  constructor(
    readonly ranking: Ranking,
    readonly options: SearchOptions,
  ) {
    this.random = options.random;
    this.solution = new Solution(ranking);
    this.incumbent = new Incumbent(this.solution);
    this.insertion = new Insertion(this.solution, this.random);

    this.told = this.incumbent.measures;
  }

  uses(part: SolverPart): boolean {
    return !this.options.without?.includes(part);
  }

  /**
   * Starts from what is still possible of the previous plan, and fills its gaps. With no previous plan, and no landed
   * cargo that must move, the first needs are left to the solvers.
   */
  resume(budget: Budget): { damaged: boolean; isRevision: boolean } {
    const { solution, ranking } = this;
    const { previous } = ranking.changes;
    // A published margin must not be given up to save its price.
    if (previous.loads.size) ranking.margin.heed();
    load(solution, shipmentsOf(ranking.network, previous));
    const damaged = previous.isPartial || solution.dispatchesOn.flat().some((one) => one.lacksAny());
    for (const booking of solution.bookings.slice()) cutSurplus(solution, booking, Infinity);
    deliverOnTheSpot(solution);
    this.fitBudget();
    const moved = () => sumOf(solution.bookings, ({ quantity, legs }) => quantity * legs.length);
    const planned = sumOf(previous.loads.values(), (counts) => sumOf(counts, Number));
    if (planned || !solution.valid) this.isSound = this.fill(budget);
    solution.stores.tolerateOverflow();
    solution.commit();
    this.incumbent.take();
    return { damaged, isRevision: planned > LEAST_COVER * moved() };
  }

  /** Has the best plan keep the budget by the price of the whole operation, before it is reported. */
  settleBudget(): void {
    if (this.ranking.network.spending.limit === Infinity) return;
    this.incumbent.restore();
    this.fitBudget();
    this.incumbent.take();
  }

  /** Makes a plan by greedy insertion alone. */
  construct(order: InsertionOrder): void {
    this.solution.replaceWith([]);
    deliverOnTheSpot(this.solution);
    this.complete(order);
  }

  /** Serves what is still open in the solution by greedy insertion, and offers the result to the incumbent. */
  complete(order?: InsertionOrder): void {
    const finished = this.fill(this.options.overtime, order);
    this.incumbent.consider();
    this.isSound ||= finished;
    this.tell();
  }

  /** Makes a plan of some shipments as far as they fit, and completes it. It stays in the solution, better or not. */
  offer(shipments: readonly Shipment[]): void {
    load(this.solution, shipments);
    this.complete();
  }

  /** Ruins and recreates the plan that is in the solution, and leaves the best one there.  */
  improve(budget: Budget, schedule: Omit<Schedule, 'rounds'> & Partial<Schedule>): void {
    if (budget.exhausted || this.incumbent.proven || !this.uses('ruin-and-recreate')) return this.incumbent.restore();
    this.lns ??= new RuinAndRecreate(
      this.incumbent,
      this.insertion,
      this.random,
      this.incumbent.proveByPaths().soonest,
    );
    const rounds = ROUNDS_PER_SHIPMENT * (this.solution.bookings.length + 10);
    this.lns.run(budget, { rounds, ...schedule }, () => this.tell());

    this.incumbent.restore();
    reallocate(this.solution);
    this.solution.commit();
    this.incumbent.consider();
    this.tell();
  }

  /**
   * A solver keeps a node without storage clear by opening whatever lands there, needed or not. What nobody needs is
   * better left closed: it is then flagged, and is still there for a later demand.
   */
  keepUnneededCargo(): void {
    const { solution, incumbent } = this;
    const { sites, periods } = solution.network;
    incumbent.restore();
    for (const booking of solution.bookings.slice()) {
      const hasNoStorage = !sites[booking.node].storage.sum(0, periods, Math.sign);
      if (booking.lot.landed && !booking.legs.length && hasNoStorage) cutSurplus(solution, booking, Infinity);
    }
    solution.commit();
    incumbent.take();
  }

  private fill(budget: Budget, order?: InsertionOrder): boolean {
    const { solution } = this;
    const cuts = cutsOf(solution);
    trim(solution, cuts);
    const [before, measures, excess] = [solution.bookings.slice(), solution.measures, solution.excess];
    const insert = () => construct(solution, this.insertion, budget, order);
    const finished = solution.network.spending.isExhausted ? capped(solution, insert) : insert();
    if (solution.overspend) {
      trim(solution, cuts);
      capped(solution, insert);
    }
    reallocate(solution);
    dropUnprofitable(solution);
    // Insertion counts on company that may not come.
    if (solution.overspend || (solution.excess >= excess && this.ranking.compare(solution.measures, measures) > 0))
      solution.replaceWith(before);
    return finished;
  }

  private fitBudget(): void {
    const { solution, ranking } = this;
    fitBudget(
      solution,
      () => draftOf(ranking.network, solution.bookings, ranking.strict),
      () => {
        trim(solution, cutsOf(solution));
        trim(solution, cutsOf(solution), true);
        solution.stores.tolerateOverflow();
      },
    );
  }

  private tell(): void {
    if (this.ranking.compare(this.incumbent.measures, this.told) >= 0) return;
    this.told = this.incumbent.measures;
    this.options.onBetter?.();
  }
}
