import { between } from '#collections';
import type { Budget, Random } from '#optimize';
import type { Claim } from '../../network/types.js';
import { type Tally, type Weights, weigh, worthOf } from '../../objective/ranking.js';
import { BudgetSteering } from '../../solution/budgeting.js';
import { SORT_ORDERS } from '../../solution/pending-cargo.js';
import { Roulette } from './roulette.js';
import { Seeds } from '../../solution/seeds.js';
import type { Insertion } from './insertion.js';
import { Penalties } from './penalties.js';
import type { RoutingPolicy } from './query.js';
import { cutsOf, hasIdleStops, prune } from './removal.js';
import type { RoutedSolution } from './routed-solution.js';
import { PACES } from './router.js';
import { type Operator, Ruin } from './ruin.js';

import { deliveryOf, isTrip } from './stop.js';
import { TRIP_MOVES, TripMoves } from './trip-moves.js';

export const WORK_PER_STEP = 2;
// As shares of what a drive from one stop to the next adds to the last stage.
const TEMPERATURE = { first: 0.4, last: 0.07, quenched: 0.005 };
// The share of a search after which it goes back to the best plan and all but stops accepting worse ones.
const QUENCH_FROM = 0.93;
// With fewer rounds than this for each consignment, a search could not mend what a high temperature breaks.
const AMPLE_ROUNDS = 300;
const SPLIT_PRICE = 1;

const BLINK = 0.01;
// The shares of rounds that start from a claim that is short, retry unmet claims, sort by distance, or use these policies.
const SHARES = {
  short: 0.1,
  retries: 0.3,

  byDistance: 0.3,
  pooling: 0.3,
  fetches: 0.1,
  wide: 0.05,
};
// How often each kind of round is drawn, where all gain alike for their work.
const ROUNDS = { strings: 6, trips: 1, base: 0.5, feeder: 1, someCargo: 1, sameItem: 0.5, shortage: 1, move: 1 };
const SECONDS_BETWEEN_PAUSES = 2;

export interface Schedule {
  /** The starting temperature, as a share of the usual. */
  heat: number;
  /** It ends after so many rounds, if the budget lasts. */
  rounds: number;
  /** Whether the earlier stages of an order start with low weights. */
  softens: boolean;
  /** Whether most rounds go to what is short, or differs from the previous plan. */
  focuses?: boolean;
}

/** The best plan so far. */
export interface Incumbent {
  measures: Tally;
  /** Whether it has met the bound of the first stage. */
  isSettled: boolean;
  /** Takes the solution's plan if it is better. */
  consider(): void;
  /** Puts the best plan back into the solution. */
  restore(): void;
}

/** Large neighbourhood search under simulated annealing, in exact time, for plans with routed vehicles. */
export class RuinAndRecreate {
  private readonly ruin: Ruin;
  private readonly moves: TripMoves;
  private readonly seeds;
  private readonly roulette;
  private scale = 0;
  private steering?: BudgetSteering;

  constructor(
    private readonly solution: RoutedSolution,
    private readonly insertion: Insertion,
    private readonly random: Random,
    soonest: readonly number[],
    private readonly incumbent: Incumbent,
  ) {
    this.ruin = new Ruin(solution, random);
    this.roulette = new Roulette(ROUNDS, random);
    this.moves = new TripMoves(solution, random);
    this.seeds = new Seeds(solution, soonest, random, {
      arrivalOf: deliveryOf,
      hasChanged: ({ legs }) =>
        legs.some((leg) =>
          isTrip(leg) ? (leg.trip?.changes ?? 0) >= 0 : solution.dispatchOn(leg.lane, leg.depart)?.differences,
        ),
    });
  }

  /** Starts from what the solution holds. `onPause` is called now and then, and says whether to stop. */
  run(whole: Budget, { heat, rounds, softens, focuses }: Schedule, onPause: () => boolean): void {
    const { solution } = this;
    const { ranking, network } = solution;
    if (!network.claims.length) return;
    const budget = whole.share(1);
    const penalties = new Penalties(ranking, solution.measures, softens, this.incumbent);
    let round = 0;
    let isQuenched = false;
    let pause = budget.share(1, SECONDS_BETWEEN_PAUSES);
    for (let progress = 0; progress < 1; progress = Math.max(budget.progress, round / rounds)) {
      const factors = penalties.factorsAt(progress);
      const weights = penalties.weightsOf(factors);
      if (network.spending.binds)
        this.steering ??= new BudgetSteering(solution, cutsOf(solution), this.random, !focuses);
      const { steering } = this;
      if (steering?.advance(progress)) this.incumbent.restore();
      this.scale = steering?.tripPrice ?? this.drivePrice();
      if (progress >= QUENCH_FROM && !isQuenched) this.incumbent.restore();
      isQuenched = progress >= QUENCH_FROM;
      const expected = progress ? round / progress : 0;
      const cooling = Math.min(1, Math.sqrt(expected / AMPLE_ROUNDS / solution.consignments.length) || 0);
      const planned = between(heat * TEMPERATURE.first, Math.min(1, heat) * TEMPERATURE.last, progress / QUENCH_FROM);
      const temperature = this.scale * Math.max(TEMPERATURE.quenched, isQuenched ? 0 : cooling * planned);
      for (const end = round + 8; round < end; round++)
        this.iterate(penalties, factors, steering?.weights() ?? weights, temperature, !!focuses);
      budget.spend(WORK_PER_STEP * solution.steps);
      solution.steps = 0;
      if (!pause.exhausted || budget.exhausted) continue;
      if (onPause()) break;
      pause = budget.share(1, SECONDS_BETWEEN_PAUSES);
    }
    if (this.steering?.advance(1) === false) this.incumbent.consider();
    this.steering = undefined;
  }

  private iterate(
    penalties: Penalties,
    factors: number[],
    weights: Weights,
    temperature: number,
    focuses: boolean,
  ): void {
    const { solution, random, seeds } = this;
    const { mark, measures: before, excess } = solution;
    const allowance = -temperature * Math.log(1 - random.fraction());
    const [kind, { steps }] = [this.roulette.draw(), solution];
    const short = kind === 'shortage' || random.fraction() < SHARES.short ? seeds.shortOne() : undefined;
    const claim = short ?? (focuses ? seeds.changed() : seeds.any());
    const limit = solution.ranking.mostAfter(before, weights) + allowance;
    const isMade =
      kind === 'move'
        ? this.moveTrip(claim)
        : this.recreate(kind === 'shortage' && !short ? 'strings' : kind, claim, weights, limit);
    solution.steps += 60;
    const after = isMade && solution.excess <= excess ? solution.measures : undefined;
    let change = after
      ? (this.steering?.difference(after, before) ?? penalties.difference(after, before, factors))
      : Infinity;
    if (!this.steering && solution.overspend) {
      if (change < 0) solution.network.spending.binds = true;
      change = Infinity;
    }
    this.roulette.record(change < -1e-3 * temperature, solution.steps - steps + 300);
    if (change > allowance) solution.undo(mark);
    else this.incumbent.consider();
    penalties.record(change > allowance ? before : solution.measures);
    solution.commit();
  }

  private moveTrip(claim: Claim): boolean {
    const { random } = this;
    const servers = this.solution.servers[claim.index];
    const legs = servers.length ? random.pick(servers).legs : [];
    const leg = legs.length ? random.pick(legs) : undefined;
    return !!leg && isTrip(leg) && !!leg.trip && this.moves.apply(random.pick(TRIP_MOVES), leg.trip);
  }

  private recreate(operator: Operator, claim: Claim, weights: Weights, limit: number): boolean {
    const { solution, ruin, random, insertion } = this;
    const { network, open } = solution;
    const { touched } = insertion;
    touched.clear();
    if (!ruin.apply(operator, claim, random.fraction() < SHARES.retries, touched)) return false;
    const claims = this.sorted(ruin.claims.filter(({ index }) => open[index] > 1e-9));
    // Insertion saves at most what the claims are worth and what idle stops cost, so a round that has spent more is lost.
    const hopes = new Array<number>(claims.length + 1).fill(0);
    for (const { trip } of touched)
      if (trip && hasIdleStops(trip))
        hopes[claims.length] +=
          weights.cost * trip.cost + weights.co2Kg * trip.co2Kg + weights.lateness * trip.lateness;
    for (let turn = claims.length - 1; turn >= 0; turn--)
      hopes[turn] = hopes[turn + 1] + open[claims[turn].index] * worthOf(network, weights, claims[turn], 0);
    const goesOn = (turn: number) => weigh(weights, solution.measures) - hopes[turn] <= limit + 1e-9 * hopes[turn];
    return insertion.insert(claims, this.policy(weights), goesOn) && prune(solution, touched);
  }

  private sorted(claims: Claim[]): Claim[] {
    const { random } = this;
    const { pending, search } = this.insertion;
    pending.sorted(claims, random.pick(SORT_ORDERS), random);
    if (random.fraction() >= SHARES.byDistance) return claims;
    // Mostly the farthest first, as they shape the trips.
    const sign = random.below(3) ? -1 : 1;
    const distanceOf = ({ index, node }: Claim) =>
      sign * search.hubs.distanceOf(node, pending.profiles[index].units[0]?.unit ?? 0);
    return claims.sort((a, b) => distanceOf(a) - distanceOf(b) || 0);
  }

  private policy(weights: Weights): RoutingPolicy {
    const { random } = this;
    const third = () => [0, 1, random.fraction()][random.below(3)];
    return {
      weights,
      optimism: random.below(2) ? 1 : random.fraction(),
      judgesInBulk: random.below(2) === 0,
      lead: Infinity,
      timing: third(),
      splitPrice: SPLIT_PRICE * this.scale * random.fraction(),
      blink: BLINK * (1 + random.below(2)),
      noise: 0.2 * random.below(3),
      salt: 2 * random.below(1 << 29) + 1,
      pace: random.below(2) ? 'balanced' : random.pick(PACES),
      fetches: random.fraction() < SHARES.fetches,
      isWide: random.fraction() < SHARES.wide,
      pooling: this.ruin.closedBase >= 0 || random.fraction() < SHARES.pooling ? random.fraction() : 0,
      closedBase: this.ruin.closedBase,
      handover: third(),
    };
  }

  private drivePrice(): number {
    const { measures, vehicles, ranking } = this.solution;
    const last = ranking.stages[ranking.stages.length - 1];
    return (weigh({ ...last, lateness: 0, unmet: 0 }, measures) || weigh(last, measures)) / Math.max(1, vehicles);
  }
}
