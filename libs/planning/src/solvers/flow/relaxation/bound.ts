import { sumOf } from '#collections';
import type { Need, Site } from '../../../network/types.js';
import type { Relaxation } from './relaxation.js';

/**
 * A Lagrangian bound on the gently weighted measures of every valid plan; to be taken before anything is booked.
 * It holds for any prices at which no path gains. So it keeps the rows' prices and sets each claim's to the least
 * that leaves no path to it gaining, which makes it valid however far the relaxation is from converged.
 */
export function lagrangianBound(relaxation: Relaxation): number {
  const { network, rows } = relaxation;
  const prices = leastClaimPrices(relaxation);
  let bound = relaxation.doingNothing;
  for (const row of rows.live) if (row < rows.claim && rows.price(row)) bound -= rows.price(row) * rows.limit[row];
  return bound - sumOf(network.claims, ({ index, quantity }) => prices[index] * quantity) - idleRebates(relaxation);
}

/** By claim: the least price at which no path to it gains. */
function leastClaimPrices(relaxation: Relaxation): Float64Array {
  const { network, rows } = relaxation;
  relaxation.reprice();
  const prices = Float64Array.from(network.claims, ({ index }) => rows.price(rows.claim + index));
  network.sites.forEach((site, node) => {
    const needs = [...new Set(site.yields.flat().map(({ need }) => need))];
    const mixed = site.yields.some((yields) => yields.length > 1);
    for (const need of mixed ? [...needs, ...needs] : needs) settlePrices(relaxation, site, node, need, prices);
  });
  return prices;
}

/** Starts each claim at the price it would have if nothing were scarce, which saves the long climb from 0. */
export function primeClaimPrices(relaxation: Relaxation): void {
  const { rows } = relaxation;
  leastClaimPrices(relaxation).forEach((price, claim) => rows.setMultiplier(rows.claim + claim, price));
}

function settlePrices(
  { network, costs, paths }: Relaxation,
  site: Site,
  node: number,
  need: Need,
  prices: Float64Array,
): void {
  const margin = ({ claims }: Need, period: number) => {
    let most = 0;
    for (const claim of claims)
      if (claim.earliest <= period) most = Math.max(most, costs.worth(claim, period) - prices[claim.index]);
    return most;
  };
  for (const claim of need.claims) prices[claim.index] = 0;
  site.yields.forEach((yields, unit) => {
    const own = yields.find((entry) => entry.need === need);
    for (let period = 0; own && period < network.periods; period++) {
      let cost = paths.cost[(node * network.periods + period) * network.unitCount + unit];
      if (cost === Infinity) continue;
      for (const other of yields) if (other !== own) cost -= other.items * margin(other.need, period);
      for (const claim of need.claims) {
        if (claim.earliest > period) continue;
        prices[claim.index] = Math.max(prices[claim.index], costs.worth(claim, period) - Math.max(0, cost) / own.items);
      }
    }
  });
}

/** A landed unit's path can cost less than nothing, by the holding it saves. No claim's price covers that part. */
function idleRebates({ network, costs }: Relaxation): number {
  const { duals, weights } = costs;
  return sumOf(network.lots, ({ landed, node, from, index, quantity }) => {
    let saved = -duals.lot[index];
    for (let period = from; landed && period < network.periods; period++) {
      saved += weights.cost * network.sites[node].holdingCost + duals.storage[node * network.periods + period];
    }
    return saved > 0 ? saved * quantity : 0;
  });
}
