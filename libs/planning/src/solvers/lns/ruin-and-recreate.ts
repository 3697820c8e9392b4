import { between } from '#collections';
import type { Budget, Random } from '#optimize';

import { type Weights, weigh, worthOf } from '../../objective/ranking.js';

import { BudgetSteering } from '../../solution/budgeting.js';
import type { Incumbent } from '../../solution/incumbent.js';
import { SORT_ORDERS } from '../../solution/pending-cargo.js';
import { Seeds } from '../../solution/seeds.js';
import type { Solution } from '../../solution/solution.js';
import { cutsOf, WORK_PER_STEP } from './construction.js';
import type { Insertion } from './insertion.js';
import type { Policy } from '../../solution/request.js';
import { OPERATORS, Ruin } from './ruin.js';

// As shares of what a vehicle's trip adds to the last stage.
const TEMPERATURE = { first: 0.15, last: 0.01 };
const SPLIT_PRICE = 0.05;
// The factors of an order reach their strict values this far into a search.
const STRICT_FROM = 0.85;
const [BLINK, NOISE] = [0.01, 0.2];
// The share of rounds in which cargo sets out no sooner than a time drawn at random.
const LATE_STARTS = 0.25;
// The share of rounds that start from a claim that is late or unmet.
const SHORT_SHARE = { weighted: 0.15, inOrder: 0.7 };
// Under an order, the share of those that start from a rival of it instead.
const RIVAL_SHARE = 0.4;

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

/** Large neighbourhood search under simulated annealing. It works on the scenario's own clock. */
export class RuinAndRecreate {
  private readonly solution: Solution;
  private readonly ruin: Ruin;
  private readonly seeds;

  private splitPrice = 0;
  private focuses = false;
  private shortShare = 0;
  private steering?: BudgetSteering;

  constructor(
    private readonly incumbent: Incumbent,
    private readonly insertion: Insertion,
    private readonly random: Random,
    soonest: readonly number[],
  ) {
    this.solution = incumbent.solution;
    this.ruin = new Ruin(this.solution, random);
    this.seeds = new Seeds(this.solution, soonest, random, {
      arrivalOf: ({ at }) => at,
      hasChanged: ({ legs }) => legs.some(({ differences }) => differences),
    });
  }

  /** Starts from what the solution holds, and offers each better plan to the incumbent. `onPause` is called now and then. */
  run(whole: Budget, { heat, rounds, softens, focuses }: Schedule, onPause: () => void): void {
    this.focuses = !!focuses;
    this.shortShare = this.solution.ranking.stages.length > 1 ? SHORT_SHARE.inOrder : SHORT_SHARE.weighted;
    const { solution, insertion } = this;
    const { ranking, network } = solution;
    if (!network.claims.length) return;
    const budget = whole.share(1);
    const soft = this.softFactors();
    const scale = this.scale();
    this.splitPrice = SPLIT_PRICE * scale;
    let round = 0;
    let pause = budget.share(1, SECONDS_BETWEEN_PAUSES);
    for (let progress = 0; progress < 1; progress = Math.max(budget.progress, round / rounds)) {
      const softness = softens ? Math.max(0, 1 - progress / STRICT_FROM) : 0;
      const factors = ranking.strictFactors.map((strict, stage) =>
        between(strict, Math.min(strict, soft[stage]), Math.sqrt(softness)),
      );
      const weights = ranking.blend(factors);
      if (network.spending.binds)
        this.steering ??= new BudgetSteering(solution, cutsOf(solution), this.random, !focuses);
      const { steering } = this;
      if (steering?.advance(progress)) this.incumbent.restore();
      const temperature =
        (steering?.tripPrice ?? scale) * between(heat * TEMPERATURE.first, TEMPERATURE.last, progress);
      for (const end = round + 8; round < end; round++)
        this.iterate(factors, steering?.weights() ?? weights, temperature);
      budget.spend(WORK_PER_STEP * (insertion.search.steps + 400));
      insertion.search.steps = 0;
      if (!pause.exhausted || budget.exhausted) continue;
      onPause();
      if (this.incumbent.proven) break;
      pause = budget.share(1, SECONDS_BETWEEN_PAUSES);
    }
    if (this.steering?.advance(1) === false) this.incumbent.consider();
    this.steering = undefined;
  }

  private iterate(factors: number[], weights: Weights, temperature: number): void {
    const { solution, ruin, random } = this;
    const { ranking, network, open } = solution;
    const { mark, measures: before } = solution;

    const short = random.fraction() < this.shortShare ? this.seeds.shortOne() : undefined;
    const rival =
      short && ranking.stages.length > 1 && random.fraction() < RIVAL_SHARE ? this.seeds.rivalOf(short) : undefined;
    const operator = short && !rival && random.below(3) ? 'shortage' : random.pick(OPERATORS);
    ruin.apply(operator, rival ?? short ?? (this.focuses ? this.seeds.changed() : this.seeds.any()));

    const claims = this.insertion.pending.sorted(
      ruin.claims.filter(({ index }) => open[index] > 1e-9),
      random.pick(SORT_ORDERS),
      random,
    );
    const allowance = -temperature * Math.log(1 - random.fraction());
    // Insertion saves at most what the claims are worth, so a round that has spent more than that is lost.
    const hopes = new Array<number>(claims.length + 1).fill(0);
    for (let turn = claims.length - 1; turn >= 0; turn--)
      hopes[turn] = hopes[turn + 1] + open[claims[turn].index] * worthOf(network, weights, claims[turn], 0);
    const limit = ranking.mostAfter(before, weights) + allowance;
    const policy = this.policy(weights);
    const finished = this.insertion.insert(
      claims,
      policy,
      (turn) => weigh(weights, solution.measures) - hopes[turn] <= limit + 1e-9 * hopes[turn],
    );
    const after = finished && !solution.excess ? solution.measures : undefined;
    const change = after
      ? (this.steering?.difference(after, before) ?? ranking.difference(after, before, factors))
      : Infinity;
    const isRuledOut = !this.steering && solution.overspend > 0;
    if (isRuledOut && change < 0) network.spending.binds = true;
    if (change > allowance || isRuledOut) solution.undo(mark);
    else this.incumbent.consider();
    solution.commit();
  }

  private policy(weights: Weights): Policy {
    const { random } = this;
    const { periods } = this.solution.network;
    const third = () => [0, 1, random.fraction()][random.below(3)];
    return {
      weights,
      optimism: random.below(2) ? 1 : random.fraction(),
      judgesInBulk: random.below(2) === 0,
      lead: random.fraction() > LATE_STARTS ? Infinity : Math.floor(between(1, periods, random.fraction())),
      timing: third(),
      splitPrice: this.splitPrice * random.fraction(),
      blink: BLINK * random.below(3),
      noise: NOISE * random.below(3),
      salt: 2 * random.below(1 << 29) + 1,
    };
  }

  /** What one vehicle's trip adds to the last stage. */
  private scale(): number {
    const { measures, vehicles, ranking } = this.solution;
    const last = ranking.stages[ranking.stages.length - 1];
    return (weigh({ ...last, lateness: 0, unmet: 0 }, measures) || weigh(last, measures)) / Math.max(1, vehicles);
  }

  /** Factors under which each stage still trades with the next. */
  private softFactors(): number[] {
    const { measures, ranking, network } = this.solution;
    // The whole of a later stage is set against all cargo being three hours late, or a thirtieth of it unmet.
    const usual = { ...measures, lateness: network.shortage.unmet * 3, unmet: network.shortage.unmet / 30 };
    return ranking.factorsBy((earlier, later) => weigh(later, usual) / weigh(earlier, usual) || 1);
  }
}
