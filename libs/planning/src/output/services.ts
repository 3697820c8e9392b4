import { entryOf, groupBy } from '#collections';
import type { Service } from '#domain';
import type { Network } from '../network/network.js';
import type { Share, Shipment } from '../network/types.js';
import type { Weights } from '../objective/ranking.js';
import { allocate } from '../solution/allocation.js';

/** Who gets the delivered items, and when. `shares` overrules the best allocation under the weights. */
export function servicesOf(
  network: Network,
  shipments: readonly Shipment[],
  weights: Weights,
  shares?: Share[],
): Service[] {
  const allotted =
    shares ??
    allocate(network, shipments, weights).flatMap((own, turn) =>
      own.map(({ claim, items }) => ({ claim, period: shipments[turn].at, quantity: items })),
    );
  const all = [...network.fromOpenedStock.shares, ...allotted, ...sharesOfSurplus(network, shipments, allotted)];
  // The tranches of one demand are reported as one.
  const served = new Map<string, { demand: string; period: number; quantity: number }>();
  for (const { claim, period: opened, quantity } of all) {
    const [demand, period] = [claim.demand.id, Math.max(opened, claim.notBefore)];
    entryOf(served, `${period} ${demand}`, () => ({ demand, period, quantity: 0 })).quantity += quantity;
  }
  return [...served.values()]
    .filter(({ quantity }) => quantity > 1e-9)
    .sort((a, b) => a.period - b.period)
    .map(({ demand, period, quantity }) => ({ demand, at: network.catalog.timeOf(period), quantity }));
}

/** The claims that the plan makes no effort for get what nobody else does. */
function sharesOfSurplus(
  { catalog, idleClaims, periods }: Network,
  shipments: readonly Shipment[],
  shares: Share[],
): Share[] {
  if (!idleClaims.length) return [];
  const opened = shipments.flatMap(({ lot, node, at, quantity }) =>
    Object.entries(catalog.units[lot.unit].contents).map(([item, each]) => ({
      need: `${node} ${item}`,
      period: at,
      items: quantity * each,
    })),
  );
  const taken = shares.map(({ claim, period, quantity }) => ({
    need: `${claim.node} ${claim.demand.item}`,
    period,
    items: -quantity,
  }));
  const surplus = new Map<string, Map<number, number>>();
  for (const [need, own] of groupBy([...opened, ...taken], (change) => change.need)) {
    const byPeriod = entryOf(surplus, need, () => new Map());
    for (const { period, items } of own.sort((a, b) => a.period - b.period))
      byPeriod.set(period, (byPeriod.get(period) ?? 0) + items);
  }
  return idleClaims.flatMap((claim) => {
    const byPeriod = surplus.get(`${claim.node} ${claim.demand.item}`) ?? new Map<number, number>();
    let open = claim.notBefore < periods ? claim.quantity : 0;
    return [...byPeriod].flatMap(([period, items]) => {
      const quantity = period >= claim.earliest ? Math.min(open, items) : 0;
      byPeriod.set(period, items - quantity);
      open -= quantity;
      return quantity > 0 ? [{ claim, period, quantity }] : [];
    });
  });
}
