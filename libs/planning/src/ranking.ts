import { DEFAULT_ORDER, type Measure, MEASURES, type Measures, type Objective } from '#domain';
import type { Network } from './network/network.js';

export type Weights = Measures;

/** A plan's measures, and the price of its changes to the previous plan. */
export interface Tally extends Measures {
  upheaval: number;
}

export const NO_MEASURES: Readonly<Measures> = { cost: 0, lateness: 0, unmet: 0, co2Kg: 0 };

export function weigh(weights: Weights, { cost, lateness, unmet, co2Kg }: Measures): number {
  return weights.cost * cost + weights.lateness * lateness + weights.unmet * unmet + weights.co2Kg * co2Kg;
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
  /** Weights under which the least gain in a stage outweighs any one trip's loss in the next. */
  readonly strict: Weights;
  /** Weights that keep the order for whole units, and are close enough together for a relaxation to converge. */
  readonly gentle: Weights;
  private readonly noise: number[];

  constructor(network: Network, doingNothing: Measures, objective: Objective | undefined) {
    this.stages = stagesOf(objective);
    this.noise = this.stages.map((stage) => 1e-7 + 1e-11 * weigh(stage, doingNothing));
    const steps = stepSizes(network);
    this.strict = this.blend((earlier, later) => (20 * weigh(later, steps.largest)) / weigh(earlier, steps.least));
    this.gentle = this.blend((earlier, later) => (4 * weigh(later, steps.usualLoss)) / weigh(earlier, steps.usualGain));
  }

  /** Below 0 where `a` is better. */
  compare(a: Tally, b: Tally): number {
    for (let stage = 0; stage < this.stages.length; stage++) {
      const upheaval = stage === this.stages.length - 1 ? a.upheaval - b.upheaval : 0;
      const difference = weigh(this.stages[stage], a) - weigh(this.stages[stage], b) + upheaval;
      if (Math.abs(difference) > this.noise[stage]) return difference;
    }
    return 0;
  }

  private blend(ratio: (earlier: Weights, later: Weights) => number): Weights {
    const weights = { ...NO_MEASURES };
    let factor = 1;
    for (let stage = this.stages.length - 1; stage >= 0; stage--) {
      for (const measure of MEASURES) weights[measure] += factor * this.stages[stage][measure];
      if (stage) factor *= ratio(this.stages[stage - 1], this.stages[stage]);
    }
    return weights;
  }
}

/** By how much one item, one unit and one trip move each measure. */
function stepSizes(network: Network): Record<'least' | 'largest' | 'usualGain' | 'usualLoss', Measures> {
  const { arcs, sites, claims, periodHours, lateUntil } = network;
  const samples = (): Record<Measure, number[]> => ({ cost: [], lateness: [], unmet: [], co2Kg: [] });
  const [whole, perUnit] = [samples(), samples()];
  for (const [{ perDispatch, perVehicle, perHold, perUnit: each, co2PerVehicle }, rig] of new Map(
    arcs.map((arc) => [arc.tariff, arc.rig]),
  )) {
    const share = Math.max(...rig.vehicleShare) || 1;
    whole.cost.push(perDispatch + perVehicle + perHold + Math.max(...each));
    whole.co2Kg.push(co2PerVehicle);
    perUnit.cost.push((perDispatch + perVehicle) * share + perHold * Math.max(...rig.holdShare) + Math.max(...each));
    perUnit.co2Kg.push(co2PerVehicle * share);
  }
  for (const site of sites) whole.cost.push(site.activeCost + site.holdingCost * lateUntil);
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
  const [dearest, richest] = [quantile(whole, 1), quantile(perUnit, 1, { lateness: lateUntil })];
  return {
    least: quantile(whole, 0),
    largest: { ...dearest, lateness: richest.lateness, unmet: richest.unmet },
    usualGain: quantile(perUnit, 0.1),
    usualLoss: quantile(perUnit, 0.9, { lateness: lateUntil }),
  };
}
