import { groupBy, sumOf } from '#collections';
import { HOUR_MS } from '#domain';
import type { Catalog } from './catalog.js';
import { openedStock } from './opened-stock.js';
import type { Timeline } from './timeline.js';
import type { Claim, Need, Share } from './types.js';

/** What is still open of each demand that is due before the scenario ends. `storage` is by node. */
export function openClaims(catalog: Catalog, storage: readonly Timeline[]): Claim[] {
  const { scenario, problem, calendar } = catalog;
  const priorities = new Map(scenario.items.map(({ id, priority = 1 }) => [id, priority]));
  const served = groupBy(problem.past.served, (service) => service.demand);
  return scenario.demands
    .flatMap((demand): Claim[] => {
      const due = calendar.roundDown(demand.due) - problem.firstPeriod;
      const quantity = demand.quantity - sumOf(served.get(demand.id) ?? [], (service) => service.quantity);
      if (due >= catalog.periods || quantity <= 1e-9) return [];
      const [node, notBefore] = [catalog.nodeIndex(demand.node), Math.max(0, catalog.periodOf(demand.earliest))];
      const priority = (demand.priority ?? 1) * (priorities.get(demand.item) ?? 1);
      const earliest = keptFrom(storage[node], notBefore);
      const best = notBefore ? Math.max(due, notBefore) : due;
      const aim = Math.min(
        best,
        Math.max(
          notBefore,
          calendar.roundDown(Date.parse(demand.due) - (scenario.marginHours ?? 0) * HOUR_MS) - problem.firstPeriod,
        ),
      );
      return [{ index: -1, demand, node, quantity, priority, notBefore, earliest, due: best, aim }];
    })
    .sort((a, b) => a.due - b.due);
}

/** Rule 6: the first period from which opened items last until another, as the node's storage is never 0 meanwhile. */
function keptFrom(storage: Timeline, until: number): number {
  const starts = [0, ...storage.changes.filter((period) => period < until)];
  return starts.find((period) => storage.least(period, until) > 0) ?? until;
}

/** Hands out the items that lie opened at the nodes, the most urgent claim first, and takes them off the claims. */
export function serveFromOpenedStock(catalog: Catalog, claims: Claim[]): { shares: Share[]; isBest: boolean } {
  const stock = openedStock(catalog);
  const byNeed = groupBy(stock.length ? claims : [], ({ node, demand }) => `${node} ${demand.item}`);
  const shares: Share[] = [];
  let isBest = true;
  const worth = ({ priority, due }: Claim) => priority * (catalog.periods - Math.max(0, due));
  for (const { node, item, quantity } of stock) {
    const own = byNeed.get(`${node} ${item}`) ?? [];
    let left = quantity;
    for (const claim of own.toSorted((a, b) => worth(b) - worth(a))) {
      const taken = claim.earliest || claim.notBefore >= catalog.periods ? 0 : Math.min(left, claim.quantity);
      if (taken > 0) shares.push({ claim, period: 0, quantity: taken });
      claim.quantity -= taken;
      left -= taken;
    }
    // Among uneven priorities, who should get them depends on what else will come.
    if (!left && own.some(({ priority }) => priority !== own[0].priority)) isBest = false;
  }
  return { shares, isBest };
}

export function groupIntoNeeds(claims: Claim[]): Need[] {
  const groups = groupBy(claims, ({ node, demand }) => `${node} ${demand.item}`);
  return [...groups.values()].map((own, index) => ({
    index,
    node: own[0].node,
    item: own[0].demand.item,
    claims: own,
  }));
}
