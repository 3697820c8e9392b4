import type { OperationState } from '#domain';
import { Catalog } from './network/catalog.js';
import { storesNow } from './network/lots.js';
import type { Problem } from './problem.js';

/** What each node has for the problem's first period start. */
export function stockAtHand(problem: Problem): OperationState['stock'] {
  const catalog = new Catalog(problem);
  return storesNow(catalog, catalog.departedTrips())
    .filter(({ landed, supply }) => landed + supply > 0)
    .map(({ node, unit, landed, supply }) => ({ node, unit, quantity: supply < Infinity ? landed + supply : null }));
}
