import { sumOf } from '#collections';
import type { Network } from '../network/network.js';
import type { Claim, Lot, Need, Shipment } from '../network/types.js';
import { type Weights, worthOf } from '../objective/ranking.js';
import { assignBest, type Assignment, type Delivered } from './assignment.js';

/** Items of a shipment that go to a claim. */
export interface Allotment {
  readonly claim: Claim;
  readonly items: number;
}

/** Rule 6: shares the items of some shipments among the claims in the best way. The result is by shipment. */
export function allocate(
  network: Network,
  shipments: readonly (Omit<Shipment, 'legs'> & { legs: readonly unknown[] })[],
  weights: Weights,
): Allotment[][] {
  const allotments = shipments.map((): Allotment[] => []);
  const byNeed = network.needs.map((): (Delivered & { shipment: number })[] => []);
  shipments.forEach(({ node, lot, at, quantity }, shipment) => {
    for (const { need, items } of network.sites[node].yields[lot.unit])
      byNeed[need.index].push({ period: at, items: items * quantity, shipment });
  });
  // Where there is more than enough, what takes fewer legs is used, so that the rest can stay at home.
  const legsOf = ({ shipment }: { shipment: number }) => shipments[shipment].legs.length;
  for (const need of network.needs) {
    const deliveries = byNeed[need.index].sort((a, b) => a.period - b.period || legsOf(a) - legsOf(b));
    const assignments = isBestInTurn(need)
      ? assignInTurn(need.claims, deliveries)
      : assignBest(need.claims, deliveries, (claim, period) => worthOf(network, weights, claim, period));
    for (const [claim, delivery, items] of assignments)
      allotments[deliveries[delivery].shipment].push({ claim: need.claims[claim], items });
  }
  return allotments;
}

/** Soonest due first is best unless a later claim is more urgent, or claims of uneven priority open at different times. */
function isBestInTurn({ claims }: Need): boolean {
  return (
    claims.every(({ priority }) => priority === claims[0].priority) ||
    claims.every(({ priority, earliest }, turn) => !earliest && (!turn || priority <= claims[turn - 1].priority))
  );
}

function assignInTurn(claims: Claim[], deliveries: Delivered[]): Assignment[] {
  const assignments: Assignment[] = [];
  const open = claims.map(({ quantity }) => quantity);
  let first = 0;
  deliveries.forEach(({ period, items }, delivery) => {
    for (let claim = first; items > 1e-9 && claim < claims.length; claim++) {
      const taken = claims[claim].earliest > period ? 0 : Math.min(items, open[claim]);
      if (taken > 1e-9) assignments.push([claim, delivery, taken]);
      items -= taken;
      open[claim] -= taken;
    }
    while (open[first] <= 1e-9) first++;
  });
  return assignments;
}

/** How many of some units at a node their allotments have use for. */
export function unitsFor(
  { sites }: Network,
  { node, lot }: { node: number; lot: Lot },
  allotments: readonly Allotment[],
): number {
  const needed = sites[node].yields[lot.unit].map(({ need, items }) => {
    const own = sumOf(allotments, (one) => (one.claim.demand.item === need.item ? one.items : 0));
    return Math.ceil(own / items - 1e-9);
  });
  return Math.max(0, ...needed);
}
