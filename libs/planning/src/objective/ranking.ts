import { DEFAULT_ORDER, type Measure, MEASURES, type Measures, type Objective } from '#domain';
import type { Network } from '../network/network.js';
import type { Claim } from '../network/types.js';
import { ChangePenalty } from './change-penalty.js';
import { lessMargin, Margin } from './margin.js';
import { netOfChanges } from './standing.js';

export type Weights = Measures;

/** A plan's measures, and its changes to the previous plan, each weighted by how soon it leaves. */
export interface Tally extends Measures {
  changes: number;
  /** See `Margin`. */
  margin?: number;
}

export const NO_MEASURES: Readonly<Measures> = { cost: 0, lateness: 0, unmet: 0, co2Kg: 0 };

export function weigh(weights: Weights, { cost, lateness, unmet, co2Kg }: Measures): number {
  return weights.cost * cost + weights.lateness * lateness + weights.unmet * unmet + weights.co2Kg * co2Kg;
}

/** Whether one plan is at least as good as another in every measure, whatever the objective makes of them. */
export function isNoWorse(a: Measures, b: Measures): boolean {
  return MEASURES.every((name) => a[name] <= b[name] + 1e-7 + 1e-11 * Math.abs(b[name]));
}

/** What serving one item of a claim in a period is worth. */
export function worthOf(network: Network, weights: Weights, claim: Claim, period: number): number {
  return weights.lateness * network.latenessSaved(claim, period) + weights.unmet * claim.priority;
}

/**
 * The weighted sums to minimise in turn: one for a weighted objective, one for each measure of an order. Goals have no
 * such sums, and the default order settles what they leave open.
 */
export function stagesOf(objective: Objective | undefined): Weights[] {
  if (objective?.method === 'weighted') return [{ ...NO_MEASURES, ...objective.weights }];
  const order = objective?.method === 'lexicographic' ? objective.order : DEFAULT_ORDER;
  return order.map((measure) => ({ ...NO_MEASURES, [measure]: 1 }));
}

/** Says which of two plans is better, and turns an order of measures into one price for the search to steer by. */
export class Ranking {
  readonly stages: Weights[];
  readonly changes: ChangePenalty;
  readonly margin: Margin;
  /** By stage: factors under which the least gain in a stage outweighs any one trip's loss in the next. */
  readonly strictFactors: number[];
  readonly strict: Weights;
  /** Factors that keep the order for whole units, and are close enough together for a relaxation to converge. */
  readonly gentleFactors: number[];
  /** What a usual vehicle's trip adds to the last stage. */
  readonly tripPrice: number;
  private readonly noise: number[];

  constructor(
    readonly network: Network,
    readonly objective = network.catalog.scenario.objective,
  ) {
    this.stages = stagesOf(objective);
    this.changes = new ChangePenalty(network, this.stages);
    this.margin = new Margin(network, this.stages);
    const steps = stepSizes(network);
    this.noise = this.stages.map((stage) => 1e-7 + 1e-11 * weigh(stage, { ...steps.largest, ...network.shortage }));
    this.strictFactors = this.factorsBy(
      (earlier, later) => (20 * weigh(later, steps.largest)) / weigh(earlier, steps.least),
    );
    this.gentleFactors = this.factorsBy(
      (earlier, later) => (4 * weigh(later, steps.usualLoss)) / weigh(earlier, steps.usualGain),
    );
    this.tripPrice = weigh(this.stages[this.stages.length - 1], steps.usualTrip);
    this.strict = this.blend(this.strictFactors);
  }

  /** Below 0 where `a` is better. */
  compare(a: Tally, b: Tally): number {
    const { margin, stages } = this;
    if (margin.share && margin.forbids(a) !== margin.forbids(b)) return margin.forbids(a) ? 1 : -1;
    for (let stage = 0; stage < stages.length; stage++) {
      let difference = this.differenceIn(stage, a, b);
      if (margin.share && stage === margin.stage) {
        const lost = margin.price * lessMargin(a, b);
        if (stage === stages.length - 1) difference += lost;
        else difference ||= lost && netOfChanges(lost, this.changes.prices[stage] * (a.changes - b.changes));
      }
      if (difference) return difference;
    }
    return 0;
  }

  /** By how much `a` is worse, with a factor on each stage. */
  difference(a: Tally, b: Tally, factors: readonly number[] = this.strictFactors): number {
    const { margin } = this;
    if (margin.share && margin.forbids(a)) return Infinity;
    let sum = margin.share && factors[margin.stage] * margin.price * lessMargin(a, b);
    for (let stage = 0; stage < factors.length; stage++) sum += factors[stage] * this.differenceIn(stage, a, b);
    return sum;
  }

  /** The most that a plan's weighted measures can be if, by fewer changes or more margin, it is no worse than another. */
  mostAfter(before: Tally, weights: Weights): number {
    const { share, most } = this.margin;
    return (
      weigh(weights, before) +
      (this.changes.prices.at(-1) ?? 0) * before.changes +
      (share && share * weights.lateness * (most - (before.margin ?? 0)))
    );
  }

  blend(factors: readonly number[]): Weights {
    const weights = { ...NO_MEASURES };
    factors.forEach((factor, stage) =>
      MEASURES.forEach((name) => (weights[name] += factor * this.stages[stage][name])),
    );
    return weights;
  }

  /** The last stage counts once, and each other so many times the next. */
  factorsBy(ratio: (earlier: Weights, later: Weights) => number): number[] {
    const factors = this.stages.map(() => 1);
    for (let stage = factors.length - 1; stage > 0; stage--)
      factors[stage - 1] = factors[stage] * ratio(this.stages[stage - 1], this.stages[stage]);
    return factors;
  }

  private differenceIn(stage: number, a: Tally, b: Tally): number {
    let difference = weigh(this.stages[stage], a) - weigh(this.stages[stage], b);
    const penalty = this.changes.prices[stage] * (a.changes - b.changes);
    if (stage === this.stages.length - 1) difference += penalty;
    // The price of changes never keeps a need unmet that an order puts first.
    else if (penalty && Math.abs(a.unmet - b.unmet) < 1e-6) difference = netOfChanges(difference, penalty);
    return Math.abs(difference) > this.noise[stage] ? difference : 0;
  }
}

/** By how much one item, one unit and one trip move each measure. */
function stepSizes(network: Network): Record<'least' | 'largest' | 'usualTrip' | 'usualGain' | 'usualLoss', Measures> {
  const { lanes, sites, claims, periodHours, periods } = network;
  const samples = (): Record<Measure, number[]> => ({ cost: [], lateness: [], unmet: [], co2Kg: [] });
  const [whole, perUnit] = [samples(), samples()];
  for (const { tariff, rig } of lanes) {
    const { perDispatch, perVehicle, perHold, perUnit: each, co2PerVehicle } = tariff;
    const share = Math.max(...rig.vehicleShare) || 1;
    whole.cost.push(perDispatch + perVehicle + perHold + Math.max(...each));
    whole.co2Kg.push(co2PerVehicle);
    perUnit.cost.push((perDispatch + perVehicle) * share + perHold * Math.max(...rig.holdShare) + Math.max(...each));
    perUnit.co2Kg.push(co2PerVehicle * share);
  }
  for (const site of sites) whole.cost.push(site.activeCost + site.holdingCost * periods);
  for (const { cost } of network.crossDocks) whole.cost.push(cost);
  for (const { priority, quantity } of claims) whole.unmet.push(priority * Math.min(1, quantity));
  for (const yields of sites.flatMap((site) => site.yields)) {
    perUnit.unmet.push(yields.reduce((sum, { need, items }) => sum + items * need.claims[0].priority, 0));
  }
  for (const sizes of [whole, perUnit]) sizes.lateness = sizes.unmet.map((size) => size * periodHours);

  const quantile = (sizes: Record<Measure, number[]>, fraction: number, scale: Partial<Measures> = {}) => {
    const entries = MEASURES.map((measure) => {
      const sorted = Float64Array.from(sizes[measure].filter((size) => size > 0)).sort();
      return [measure, (sorted[Math.floor(fraction * (sorted.length - 1))] ?? 1) * (scale[measure] ?? 1)];
    });
    return Object.fromEntries(entries) as Measures;
  };
  const [dearest, richest] = [quantile(whole, 1), quantile(perUnit, 1, { lateness: periods })];
  return {
    least: quantile(whole, 0),
    largest: { ...dearest, lateness: richest.lateness, unmet: richest.unmet },
    usualTrip: quantile(whole, 0.3),
    usualGain: quantile(perUnit, 0.1),
    usualLoss: quantile(perUnit, 0.9, { lateness: periods }),
  };
}
