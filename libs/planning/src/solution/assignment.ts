import type { Claim } from '../network/types.js';

export interface Delivered {
  period: number;
  items: number;
}

export type Assignment = [claim: number, delivery: number, items: number];

/**
 * Shares deliveries among claims for the most worth. With uneven priorities no simple rule does that: an urgent
 * claim due tomorrow may or may not be right to take today's items. This is a transport problem, solved by
 * successive best augmenting paths.
 */
export function assignBest(
  claims: Claim[],
  deliveries: Delivered[],
  worthOf: (claim: Claim, period: number) => number,
): Assignment[] {
  const periods = deliveries.map(({ period }) => period);
  const spare = deliveries.map(({ items }) => items);
  const open = claims.map((claim) => claim.quantity);
  const worth = periods.map((period) =>
    claims.map((claim) => (claim.earliest <= period ? worthOf(claim, period) : -Infinity)),
  );
  const given = periods.map(() => claims.map(() => 0));
  const noise = 1e-12 * worth.reduce((most, row) => Math.max(most, ...row), 0);

  for (;;) {
    const { gain, giver, taker } = bestPaths(worth, given, spare, noise);
    let last = -1;
    for (const claim of claims.keys())
      if (open[claim] > 0 && gain[claim] > (last < 0 ? noise : gain[last])) last = claim;
    if (last < 0) break;
    const path: [delivery: number, claim: number][] = [];
    for (let claim = last; claim >= 0; claim = taker[giver[claim]]) path.push([giver[claim], claim]);
    const movable = path.map(([delivery]) =>
      taker[delivery] < 0 ? spare[delivery] : given[delivery][taker[delivery]],
    );
    const quantity = Math.min(open[last], ...movable);
    open[last] -= quantity;
    for (const [delivery, claim] of path) {
      given[delivery][claim] += quantity;
      if (taker[delivery] < 0) spare[delivery] -= quantity;
      else given[delivery][taker[delivery]] -= quantity;
    }
  }
  return given.flatMap((row, delivery) =>
    row.flatMap((quantity, claim): Assignment[] => (quantity > 0 ? [[claim, delivery, quantity]] : [])),
  );
}

/** For each claim, the most that one more item for it gains, where deliveries may take back what they gave. */
function bestPaths(worth: number[][], given: number[][], spare: number[], noise: number) {
  const freed = spare.map((items): number => (items > 0 ? 0 : -Infinity));
  const taker = spare.map(() => -1);
  const gain = (worth[0] ?? []).map(() => -Infinity);
  const giver = gain.map(() => -1);
  for (let improved = true; improved;) {
    improved = false;
    worth.forEach((row, delivery) => {
      row.forEach((value, claim) => {
        if (freed[delivery] + value > gain[claim] + noise) {
          [gain[claim], giver[claim], improved] = [freed[delivery] + value, delivery, true];
        } else if (given[delivery][claim] > 0 && gain[claim] - value > freed[delivery] + noise) {
          [freed[delivery], taker[delivery], improved] = [gain[claim] - value, claim, true];
        }
      });
    });
  }
  return { gain, giver, taker };
}
