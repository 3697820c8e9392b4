import type { Demand } from '../scenario.js';
import { type Audit, grouped } from './audit.js';
import type { Opening } from './stock.js';

// Items may be split, so other solvers' quantities carry rounding.
export const ITEM_TOLERANCE = 1e-3;

export interface Serving {
  demand: Demand;
  period: number;
  quantity: number;
}

/** Rule 6: demands are served from what was opened at their node, which stays there unless `storage` is 0. */
export function checkOpenedItems(audit: Audit, openings: Opening[], servings: Serving[]): void {
  const { rules } = audit;
  const changes = [
    ...openings.flatMap(({ node, period, cargo }) =>
      cargo.flatMap(([unit, count]) =>
        unit.contents.map(([item, each]) => ({ node, item, period, quantity: each * count, demand: undefined })),
      ),
    ),
    ...servings.map(({ demand, period, quantity }) => ({ ...demand, period, quantity: -quantity, demand })),
  ].sort((a, b) => a.period - b.period);
  for (const own of grouped(changes, ({ node, item }) => JSON.stringify([node, item])).values()) {
    const node = rules.nodes.get(own[0].node);
    let [atHand, since] = [0, 0];
    for (const { period, quantity, demand } of own) {
      if (period > since && (atHand < 0 || (node && !rules.storesBetween(node, since, period)))) atHand = 0;
      atHand += quantity;
      since = period;
      if (demand && atHand < -ITEM_TOLERANCE)
        audit.fault(`demand ${demand.id}`, `it is served more than is delivered at ${rules.timeOf(period)}`);
    }
  }
}
