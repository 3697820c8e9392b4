import { entryOf } from '#collections';
import type { Catalog, Trip } from './catalog.js';
import { StockBook } from './stock-book.js';
import type { Store } from './store.js';
import type { Lot } from './types.js';

/** All that can still be sent: supply not yet drawn, stock on the ground, and what shuttles are bringing. What routed vehicles have aboard is not among it. */
export function openLots(catalog: Catalog, trips: Trip[]): Lot[] {
  const lots = storesNow(catalog, trips).flatMap((store) => {
    const place = { index: -1, node: catalog.nodeIndex(store.node), unit: catalog.unitIndex(store.unit) };
    return [
      { ...place, from: 0, quantity: store.landed, landed: true },
      { ...place, from: 0, quantity: store.supply, landed: false },
      ...store.ahead.map(({ kind, time, quantity }) => ({
        ...place,
        from: catalog.calendar.roundUp(time) - catalog.problem.firstPeriod,
        quantity,
        landed: kind === 'landed',
      })),
    ];
  });
  return joinLots(catalog, lots);
}

/** Makes one lot of those that are alike, drops those that give nothing in time, and numbers the rest. */
export function joinLots({ periods }: Catalog, lots: readonly Lot[]): Lot[] {
  const joined = new Map<string, Lot>();
  for (const lot of lots) {
    if (lot.quantity <= 0 || lot.from >= periods) continue;
    const key = `${lot.node} ${lot.unit} ${lot.from} ${lot.landed}`;
    const { node, unit, from, landed } = lot;
    entryOf(joined, key, () => ({ index: joined.size, node, unit, from, quantity: 0, landed })).quantity +=
      lot.quantity;
  }
  return [...joined.values()];
}

/** Each node's stock at the problem's first period start. */
export function storesNow(catalog: Catalog, trips: Trip[]): Store[] {
  return pastStock(catalog, trips).stores.map((store) => store.moveTo(catalog.startOf(0)));
}

/** The book with these trips and the problem's past deliveries entered. */
export function pastStock({ problem, routes }: Catalog, trips: Trip[]): StockBook {
  const book = new StockBook(problem.conditions, problem.firstPeriod, problem.terms, routes.handling);
  const dispatches = trips.map(({ dispatch }) => dispatch);
  for (const dispatch of dispatches) book.land(dispatch);
  for (const taking of book.takingsOf(dispatches, problem.past.deliveries)) book.take(taking);
  return book;
}
