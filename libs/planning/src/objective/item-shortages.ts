import { groupBy } from '#collections';
import type { Network } from '../network/network.js';
import type { Claim } from '../network/types.js';

/** The claims on one item, and the lateness and unmet demand that its stock alone makes certain. */
export interface ItemShortage {
  claims: Claim[];
  lateness: number;
  unmet: number;
}

export function itemShortages({ claims, lots, catalog, periods, periodHours }: Network): ItemShortage[] {
  const supplied = lots.flatMap(({ unit, from, quantity }) =>
    Object.entries(catalog.units[unit].contents).map(([item, each]) => ({
      item,
      period: from,
      items: -quantity * each,
    })),
  );
  const supplies = groupBy(supplied, ({ item }) => item);
  return [...groupBy(claims, ({ demand }) => demand.item)].map(([item, own]) => {
    const wanted = own.map(({ due, quantity }) => ({ period: Math.max(0, due), items: quantity }));
    const changes = [...(supplies.get(item) ?? []), ...wanted].sort((a, b) => a.period - b.period);
    // Whoever goes short, it is no one of a lower priority than this.
    const priority = own.reduce((least, claim) => Math.min(least, claim.priority), Infinity);
    let [backlog, lateness] = [0, 0];
    changes.forEach(({ period, items }, turn) => {
      backlog += items;
      lateness += priority * Math.max(0, backlog) * ((changes.at(turn + 1)?.period ?? periods) - period) * periodHours;
    });
    return { claims: own, lateness, unmet: priority * Math.max(0, backlog) };
  });
}
