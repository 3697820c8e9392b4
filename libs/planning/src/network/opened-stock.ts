import { type Conditions, limitsAt, type Node, unitsOf } from '#domain';
import { groupBy } from '../collections.js';
import type { Catalog } from './catalog.js';

/**
 * The items of opened units that lie at the nodes at the problem's first period start. They last from one period into
 * the next wherever `storage` is not 0. What was handed out is gone, even if its demand was lowered since.
 */
export function openedStock(catalog: Catalog): { node: number; item: string; quantity: number }[] {
  const { conditions, past, handedOut = [] } = catalog.problem;
  const contents = new Map(unitsOf(catalog.scenario).map((unit) => [unit.id, Object.entries(unit.contents)]));
  const changes = [
    ...past.deliveries.flatMap(({ node, at, load }) =>
      Object.entries(load).flatMap(([unit, count]) =>
        (contents.get(unit) ?? []).map(([item, each]) => ({ node, item, at, quantity: count * each })),
      ),
    ),
    ...handedOut.map((handout) => ({ ...handout, quantity: -handout.quantity })),
  ].sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
  return [...groupBy(changes, ({ node, item }) => JSON.stringify([node, item])).values()].flatMap((own) => {
    const node = catalog.nodeIndex(own[0].node);
    let quantity = 0;
    own.forEach((change, turn) => {
      const next = own.at(turn + 1);
      const until = next ? catalog.periodOf(next.at) : 0;
      quantity += change.quantity;
      if (!stores(conditions, catalog, catalog.scenario.nodes[node], catalog.periodOf(change.at), until)) quantity = 0;
    });
    return quantity > 1e-9 ? [{ node, item: own[0].item, quantity }] : [];
  });
}

function stores(conditions: Conditions, catalog: Catalog, node: Node, from: number, until: number): boolean {
  for (let period = from; period < until; period++)
    if (!limitsAt(conditions, node, catalog.startOf(period)).storage) return false;
  return true;
}
