import { entryOf } from '#collections';
import { Calendar, type Conditions, type Delivery, limitsAt, type Node, unitsOf } from '#domain';
import type { Handout } from '../problem.js';
import type { Catalog } from './catalog.js';
import { pastStock } from './lots.js';
import type { StockBook } from './stock-book.js';

/**
 * The items of opened units that lie at the nodes at the problem's first period start. They last from one period into
 * the next wherever `storage` is not 0. What was handed out is gone, even if its demand was lowered since.
 */
export function openedStock(catalog: Catalog): { node: number; item: string; quantity: number }[] {
  const { conditions, past, handedOut = [], firstPeriod } = catalog.problem;
  const book = conditions.stockChanges.length ? pastStock(catalog, catalog.departedTrips()) : undefined;
  const { rest } = followOpenedItems(conditions, book, { delivered: past.deliveries, handedOut }, firstPeriod);
  return rest.map((lot) => ({ ...lot, node: catalog.nodeIndex(lot.node) }));
}

/** The items of one kind that lie opened at one node, as of a period. */
interface Lot {
  node: Node;
  item: string;
  quantity: number;
  period: number;
}

/**
 * Gives the handouts as far as their items were there, and the rest at a period start. `book` has followed the same
 * past; it is needed where there are counts or losses.
 */
export function followOpenedItems(
  conditions: Conditions,
  book: StockBook | undefined,
  { delivered, handedOut }: { delivered: readonly Delivery[]; handedOut: readonly Handout[] },
  nextPeriod: number,
): { handedOut: Handout[]; rest: { node: string; item: string; quantity: number }[] } {
  const { scenario, stockChanges, opening } = conditions;
  const first = opening?.period ?? 0;
  const calendar = new Calendar(scenario.time);
  const nodes = new Map(scenario.nodes.map((node) => [node.id, node]));
  const contents = new Map(unitsOf(scenario).map((unit) => [unit.id, Object.entries(unit.contents)]));
  const packed = new Set(scenario.loadUnits?.map(({ id }) => id));
  const steps: { node: string; item: string; period: number; apply: (quantity: number) => number }[] = [];
  for (const change of stockChanges) {
    const { kind, node, unit, time } = change;
    const period = Math.min(nextPeriod, calendar.roundUp(time));
    if (period < first) continue;
    if (kind === 'lost') {
      const excess = book?.excessOf(change) ?? 0;
      for (const [item, each] of contents.get(unit) ?? [[unit, 1] as const])
        steps.push({ node, item, period, apply: (quantity) => Math.max(0, quantity - excess * each) });
    }
    // The count of an item that travels loose takes in those that were opened, and the book has them all from then on.
    else if (!packed.has(unit))
      steps.push({ node, item: unit, period, apply: () => (contents.has(unit) ? 0 : change.quantity) });
  }
  for (const { node, at, load } of delivered) {
    for (const [unit, count] of Object.entries(load))
      for (const [item, each] of contents.get(unit) ?? [])
        steps.push({ node, item, period: calendar.roundUp(at), apply: (quantity) => quantity + count * each });
  }
  const covered = handedOut.map((handout) => ({ ...handout }));
  for (const handout of covered) {
    const apply = (quantity: number) => {
      if (handout.quantity > quantity + 1e-6) handout.quantity = quantity;
      return Math.max(0, quantity - handout.quantity);
    };
    steps.push({ node: handout.node, item: handout.item, period: calendar.roundUp(handout.at), apply });
  }

  const carried = opening?.opened.map(({ node, item, quantity }) => ({
    node,
    item,
    period: first - 1,
    apply: () => quantity,
  }));
  const unsettled = steps.filter(({ period }) => period >= first).sort((a, b) => a.period - b.period);
  const lots = new Map<string, Lot>();
  const carry = (lot: Lot, period: number) => {
    if (lot.quantity && !hasStorage(conditions, calendar, lot.node, [lot.period, period])) lot.quantity = 0;
    lot.period = period;
    return lot;
  };
  for (const { node: id, item, period, apply } of [...(carried ?? []), ...unsettled]) {
    const node = nodes.get(id);
    if (!node) throw new Error(`the past names node ${id}, which the scenario lacks`);
    const lot = entryOf(lots, JSON.stringify([id, item]), () => ({ node, item, quantity: 0, period }));
    lot.quantity = apply(carry(lot, period).quantity);
  }
  const rest = [...lots.values()].map((lot) => carry(lot, nextPeriod)).filter(({ quantity }) => quantity > 1e-9);
  return {
    handedOut: covered.filter(({ quantity }) => quantity > 1e-9),
    rest: rest.map(({ node, item, quantity }) => ({ node: node.id, item, quantity })),
  };
}

/** Whether a node's `storage` is above 0 in each period from one up to, not including, another. */
function hasStorage(conditions: Conditions, calendar: Calendar, node: Node, [first, end]: [number, number]): boolean {
  const changes = conditions.nodeChanges.get(node.id) ?? [];
  return [first, ...changes.flatMap(({ from, until }) => [calendar.roundUp(from), calendar.roundUp(until)])]
    .filter((period) => first <= period && period < end)
    .every((period) => limitsAt(conditions, node, calendar.startOf(period)).storage > 0);
}
