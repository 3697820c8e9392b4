import { groupBy } from '#collections';
import type { Network } from '../network/network.js';
import { earliestArrivals, leastLabels } from '../network/shortest-paths.js';
import type { Lane } from '../network/types.js';
import { type ItemShortage, itemShortages } from './item-shortages.js';
import { type Ranking, weigh, worthOf } from './ranking.js';
import type { Cut } from './standing.js';

// An order's later stages are bounded at several factors on the earlier ones, each this share of the one before.
const [FACTORS_TRIED, FACTOR_STEP] = [14, 0.3];

/**
 * Bounds from what each claim could have if it had the network to itself, and from the stock of each item. They take
 * no grid, so they suit any clock.
 */
export class PathBounds {
  /** By claim: the first period in which it can be served; infinite where there is none. */
  readonly soonest: number[];
  /** By claim: the least cost and the least CO₂ of bringing it one item. */
  private readonly least: Record<'cost' | 'co2Kg', number[]>;

  private readonly items: ItemShortage[];

  constructor(private readonly network: Network) {
    this.items = itemShortages(network);
    const { claims, sites, lanesOutOf, capacities } = network;
    const never = () => claims.map(() => Infinity);
    [this.soonest, this.least] = [never(), { cost: never(), co2Kg: never() }];
    for (const [unit, lots] of groupBy(network.lots, (lot) => lot.unit)) {
      const arrivals = earliestArrivals(
        lanesOutOf,
        capacities,
        lots.map(({ node, from }) => [node, from]),
        unit,
      );
      const cheapest = (priceOf: (lane: Lane) => number) =>
        leastLabels(
          lanesOutOf,
          lots.map(({ node }) => [node, 0]),
          (lane, sum) => (lane.rig.carries(unit) ? sum + priceOf(lane) : Infinity),
        );
      const cost = cheapest(
        ({ rig, tariff }) =>
          tariff.perUnit[unit] + tariff.perHold * rig.holdShare[unit] + tariff.perVehicle * rig.vehicleShare[unit],
      );
      const co2Kg = cheapest(({ rig, tariff }) => tariff.co2PerVehicle * rig.vehicleShare[unit]);
      sites.forEach(({ yields }, node) => {
        for (const { need, items } of yields[unit]) {
          // A unit with several items has its price split evenly among them.
          const share = 1 / items / yields[unit].length;
          for (const { index, earliest } of need.claims) {
            this.soonest[index] = Math.min(this.soonest[index], Math.max(earliest, arrivals[node]));
            this.least.cost[index] = Math.min(this.least.cost[index], share * cost[node]);
            this.least.co2Kg[index] = Math.min(this.least.co2Kg[index], share * co2Kg[node]);
          }
        }
      });
    }
  }

  /** By claim: when it is served in any plan whose lateness meets the bound; -1 where it cannot be served. */
  get deadlines(): number[] {
    return this.network.claims.map(({ index, due }) =>
      this.soonest[index] < Infinity ? Math.max(due, this.soonest[index]) : -1,
    );
  }

  cuts(ranking: Ranking): Cut[] {
    const cuts: Cut[] = [];
    ranking.stages.forEach((_, last) => {
      for (let tried = 0, scale = 1; tried < (last ? FACTORS_TRIED : 1); tried++, scale *= FACTOR_STEP) {
        const { strictFactors } = ranking;
        const factors = strictFactors.map((own, stage) =>
          stage < last ? (scale * own) / strictFactors[last] : Number(stage === last),
        );
        cuts.push({ factors, bound: this.boundUnder(ranking, factors) });
      }
    });
    return cuts;
  }

  private boundUnder(ranking: Ranking, factors: number[]): number {
    const { network, soonest, least } = this;
    const weights = ranking.blend(factors);
    let bound = weigh(weights, { cost: 0, co2Kg: 0, ...network.shortage });
    for (const { claims, lateness, unmet } of this.items) {
      let [whole, byPaths] = [0, 0];
      for (const claim of claims) {
        const { index, quantity } = claim;
        whole += quantity * worthOf(network, weights, claim, 0);
        if (soonest[index] === Infinity) continue;
        const price = weights.cost * least.cost[index] + weights.co2Kg * least.co2Kg[index];
        byPaths += quantity * Math.max(0, worthOf(network, weights, claim, soonest[index]) - price);
      }
      bound -= Math.min(byPaths, whole - weights.lateness * lateness - weights.unmet * unmet);
    }
    return bound;
  }
}
