import type { OperationState } from '#domain';
import { Catalog } from './network/catalog.js';
import { storesNow } from './network/lots.js';
import { openedStock } from './network/opened-stock.js';
import type { Problem } from './problem.js';

/** What each node has for the problem's first period start. */
export function stockAtHand(problem: Problem): OperationState['stock'] {
  const catalog = new Catalog(problem);
  return storesNow(catalog, catalog.departedTrips())
    .filter(({ landed, supply }) => landed + supply > 0)
    .map(({ node, unit, landed, supply }) => ({ node, unit, quantity: supply < Infinity ? landed + supply : null }));
}

/** What is left of opened units at each node by then. */
export function openedAtHand(problem: Problem): OperationState['opened'] {
  const catalog = new Catalog(problem);
  return openedStock(catalog).map((lot) => ({ ...lot, node: catalog.scenario.nodes[lot.node].id }));
}
