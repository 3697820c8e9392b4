import type { Budget } from '#optimize';
import type { Claim } from '../network/types.js';
import type { Ranking, Tally } from '../objective/ranking.js';
import { isSettled } from '../objective/standing.js';
import { draftOfRouted } from '../output/legs.js';
import { capped, trim } from '../solution/budgeting.js';
import { Bounds } from '../solution/incumbent.js';
import type { RoutedPlan } from '../solution/routed-plan.js';
import { hasten } from '../solvers/routing/hastening.js';
import { Insertion } from '../solvers/routing/insertion.js';
import { planOf } from '../solvers/routing/output.js';
import type { RoutingPolicy } from '../solvers/routing/query.js';
import { reallocate } from '../solvers/routing/reallocation.js';
import { cancel, cutsOf, prune, rewrite, withoutIdleStops } from '../solvers/routing/removal.js';
import { type EarlierPlan, resume } from '../solvers/routing/resume.js';
import { RoutedSolution, type Snapshot } from '../solvers/routing/routed-solution.js';
import { type Incumbent, RuinAndRecreate, type Schedule, WORK_PER_STEP } from '../solvers/routing/ruin-and-recreate.js';
import { shiftHandovers, unloadSooner } from '../solvers/routing/trip-moves.js';
import type { TripHandle } from '../solvers/routing/trip.js';
import type { SearchOptions } from './search.js';
import { fitBudget } from './within-budget.js';

// As a share of the price of a usual leg.
const SPLIT_PRICE = 0.1;

/** The search for a plan with routed vehicles: a solution to work in, and the best one so far. */
export class RoutedSearch implements Incumbent {
  readonly solution: RoutedSolution;
  readonly bounds: Bounds;
  best: Snapshot;
  /** Whether the best plan has had every need looked at. */
  isSound = false;
  isSettled = false;
  /** The plan with only what vehicles under way and pins call for. */
  private least: Snapshot;
  private readonly insertion: Insertion;
  private lns?: RuinAndRecreate;

  constructor(
    readonly ranking: Ranking,
    readonly options: SearchOptions,
  ) {
    this.solution = new RoutedSolution(ranking);
    this.insertion = new Insertion(this.solution, options.random);
    this.bounds = new Bounds(ranking);
    this.best = this.least = this.solution.snapshot;
  }

  get plan(): RoutedPlan {
    return planOf(this.solution, this.best);
  }

  get measures(): Tally {
    return this.best.measures;
  }

  get proven(): boolean {
    return this.bounds.proves(this.best.measures);
  }

  /** Starts from what is still possible of the previous plan. Says why, if a pin cannot be followed. */
  resume(): { isDamaged: boolean; brokenPin?: [dispatch: string, reason: string] } {
    const { solution, ranking } = this;
    const { previous } = ranking.changes;
    const { dispatches } = ranking.network.catalog.problem.previous;
    if (dispatches.length) ranking.margin.heed();
    const { unreachable, isDamaged } = resume(
      solution,
      { dispatches, flows: previous, isPublished: true },
      this.insertion.search.sizes,
    );
    for (const pin of unreachable)
      return { isDamaged, brokenPin: [pin, 'its vehicle cannot be there in time, or could not get home'] };
    let brokenPin = this.supplyPins();
    if (brokenPin) {
      // The rest of the plan may have the stock or the vehicles that it needs.
      this.clear();
      brokenPin = this.supplyPins();
    }
    if (!brokenPin) this.fitBudget();
    this.least = this.best = solution.snapshot;
    return { isDamaged: isDamaged || previous.isPartial || solution.measures.changes > 1e-9, brokenPin };
  }

  /** Serves what is open by greedy insertion, in the plan that has been resumed. */
  complete(budget: Budget): void {
    const { solution } = this;
    this.isSound = this.fill(budget);
    solution.stores.tolerateOverflow();
    this.best = solution.snapshot;
  }

  /** Starts anew from a plan that was made under other rules. It stays in the solution, better or not. */
  restart(from: Omit<EarlierPlan, 'isPublished'>): void {
    const { solution } = this;
    solution.restore(this.least);
    resume(solution, { ...from, isPublished: false }, this.insertion.search.sizes);
    for (const handle of this.handles) {
      this.keepIfNoWorse(() =>
        rewrite(solution, new Set([handle]), (trip) => withoutIdleStops(trip, trip.stops, false)),
      );
      this.keepIfNoWorse(() => !!handle.trip && shiftHandovers(solution, handle.trip, 0));
    }
    this.isSound = this.fill(this.options.overtime) || this.isSound;
    this.consider();
  }

  /** Ruins and recreates the plan that is in the solution, and leaves the best one there. */
  improve(budget: Budget, schedule: Schedule): void {
    const { solution, insertion, options } = this;
    if (
      !budget.exhausted &&
      !this.proven &&
      !solution.network.spending.isExhausted &&
      !options.without?.includes('ruin-and-recreate')
    ) {
      this.lns ??= new RuinAndRecreate(solution, insertion, options.random, this.bounds.proveByPaths().soonest, this);
      let told = this.best;
      this.isSettled = isSettled(this.bounds.standingOf(this.measures), 0);
      this.lns.run(budget, schedule, () => {
        if (told !== this.best) options.onBetter?.();
        told = this.best;
        return this.proven;
      });
    }
    this.restore();
  }

  restore(): void {
    this.solution.restore(this.best);
  }

  /** Of equally good plans, the one in which each vehicle leaves as soon as its cargo has come, and unloads as soon as it can. */
  hasten(): void {
    const { solution, ranking } = this;
    this.keepIfNoWorse(() => reallocate(solution));
    for (const handle of this.handles) {
      this.keepIfNoWorse(() => !!handle.trip && shiftHandovers(solution, handle.trip, 0));
      this.keepIfNoWorse(() => !!handle.trip && handle.trip.changes >= 0 && unloadSooner(solution, handle.trip));
    }
    if (solution.overspend || ranking.compare(solution.measures, this.best.measures) > 0) return;
    const { changes } = solution.measures;
    hasten(solution);
    // Leaving sooner makes a new trip no more of a change.
    this.best = { ...solution.snapshot, measures: { ...solution.measures, changes } };
  }

  /** Has the best plan keep the budget by the price of the whole operation, before it is reported. */
  settleBudget(): void {
    if (this.ranking.network.spending.limit === Infinity) return;
    this.restore();
    this.fitBudget();
    this.best = this.solution.snapshot;
  }

  private fitBudget(): void {
    const { solution, ranking } = this;
    fitBudget(
      solution,
      () => draftOfRouted(ranking, planOf(solution, solution.snapshot)),
      () => {
        for (const handle of this.handles) this.keepIfNoWorse(() => prune(solution, [handle]), true);
        const { snapshot } = solution;
        trim(solution, cutsOf(solution));
        trim(solution, cutsOf(solution), true);
        if (solution.overspend) {
          // Where nothing can save the budget, the trips that have begun may as well be finished.
          solution.restore(snapshot);
          trim(solution, cutsOf(solution, false), true);
        }
        solution.stores.tolerateOverflow();
      },
    );
  }

  /** In order of time. */
  private get handles(): TripHandle[] {
    return this.solution.routes
      .flatMap(({ trips }) => trips)
      .sort((a, b) => a.depart[0] - b.depart[0])
      .map(({ handle }) => handle);
  }

  consider(): void {
    const { solution } = this;
    if (solution.valid && this.ranking.compare(solution.measures, this.best.measures) < 0) this.take();
  }

  private take(): void {
    this.best = this.solution.snapshot;
    this.isSettled ||= isSettled(this.bounds.standingOf(this.measures), 0);
  }

  private get policy(): RoutingPolicy {
    const { strict: weights, tripPrice } = this.ranking;
    const plain = { optimism: 1, judgesInBulk: true, lead: Infinity, timing: 0, blink: 0, noise: 0, salt: 1 };
    return {
      ...plain,
      weights,
      splitPrice: SPLIT_PRICE * tripPrice,
      pace: 'balanced',
      fetches: false,
      isWide: false,
      closedBase: -1,

      pooling: 0,
      handover: 1,
    };
  }

  private supplyPins(): [dispatch: string, reason: string] | undefined {
    const { network, lacking } = this.solution;
    for (const requirement of network.fixed.requirements) {
      const unit = this.insertion.supply(requirement, this.policy);
      if (unit === undefined) continue;
      const [missing, { id }] = [lacking.get(requirement)?.[unit], network.catalog.units[unit]];
      return [requirement.pin, `${missing} of ${id} cannot be at ${network.sites[requirement.node].node.id} in time`];
    }
  }

  /** Takes out all but the cargo of pins. */
  private clear(): void {
    const { solution } = this;
    const { mark } = solution;
    const cargo = solution.consignments.filter(({ requirement }) => !requirement);
    if (!cancel(solution, cargo, new Set(), 'all')) {
      solution.undo(mark);
      if (!cancel(solution, cargo, new Set(), new Set())) solution.undo(mark);
    }
    solution.commit();
  }

  /** Returns whether the time sufficed. */
  private fill(budget: Budget): boolean {
    const { solution } = this;
    const insertWithin = () => capped(solution, () => this.insertAll(budget));
    const { snapshot, overspend } = solution;
    const finished = solution.network.spending.isExhausted ? insertWithin() : this.insertAll(budget);
    if (!solution.overspend) return finished;
    trim(solution, cutsOf(solution));
    if (!overspend && (solution.overspend || this.ranking.compare(solution.measures, snapshot.measures) > 0))
      solution.restore(snapshot);
    insertWithin();
    return finished;
  }

  private insertAll(budget: Budget): boolean {
    const { solution, insertion } = this;
    const { network, open } = solution;
    const urgency = ({ index, priority }: Claim) => open[index] * priority;
    const claims = network.claims
      .filter(({ index }) => open[index] > 1e-9)
      .sort((a, b) => a.due - b.due || a.node - b.node || urgency(b) - urgency(a));
    insertion.touched.clear();
    const finished = insertion.insert(claims, this.policy, () => {
      budget.spend(WORK_PER_STEP * solution.steps);
      solution.steps = 0;
      solution.commit();
      return !budget.exhausted;
    });
    this.keepIfNoWorse(() => reallocate(solution));
    const trips = solution.routes.flatMap((route) => route.trips);
    for (const { handle } of trips) this.keepIfNoWorse(() => prune(solution, [handle]), true);
    // Insertion counts on company that may not come.
    for (const { handle } of trips.filter((trip) => trip.changes >= 0)) {
      const cargo = handle.trip?.stops.flatMap(({ drops }) => drops.map(({ consignment }) => consignment)) ?? [];
      this.keepIfNoWorse(
        () => !cargo.some(({ requirement }) => requirement) && cancel(solution, cargo, new Set(), 'all'),
      );
    }
    for (const cargo of [...solution.onBoard.values()])
      this.keepIfNoWorse(
        () => !cargo.some(({ requirement }) => requirement) && cancel(solution, cargo.slice(), new Set(), 'all'),
      );
    return finished;
  }

  private keepIfNoWorse(change: () => boolean, atAnyPrice = false): void {
    const { solution, ranking } = this;
    const { mark, measures, excess, overspend } = solution;
    if (
      !change() ||
      solution.excess > excess ||
      solution.overspend > overspend ||
      (!atAnyPrice && ranking.compare(solution.measures, measures) > 0)
    )
      solution.undo(mark);
    solution.commit();
  }
}
