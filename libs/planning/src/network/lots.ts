import { loadWithout } from '#domain';
import { entryOf } from '../collections.js';
import type { Catalog, Trip } from './catalog.js';
import { StockBook, type Store } from './stock-book.js';
import type { Lot } from './types.js';

/** All that can still be sent: supply not yet drawn, stock on the ground, and cargo under way. */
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
    entryOf(joined, key, () => ({ ...lot, index: joined.size, quantity: 0 })).quantity += lot.quantity;
  }
  return [...joined.values()];
}

/** Each node's stock at the problem's first period start. */
export function storesNow(catalog: Catalog, trips: Trip[]): Store[] {
  const { scenario, problem } = catalog;
  const book = new StockBook(problem.conditions, problem.firstPeriod);
  for (const { dispatch, destination, arrive } of trips)
    book.land(scenario.nodes[destination].id, catalog.startOf(arrive), loadWithout(dispatch.load, dispatch.lost));
  const takings = [
    ...trips.map(({ dispatch, origin, depart }) => ({
      node: scenario.nodes[origin].id,
      time: catalog.startOf(depart),
      load: dispatch.load,
    })),
    ...problem.past.deliveries.map(({ node, at, load }) => ({ node, time: Date.parse(at), load })),
  ];
  for (const { node, time, load } of takings.sort((a, b) => a.time - b.time)) book.take(node, time, load);
  return book.stores.map((store) => store.moveTo(catalog.startOf(0)));
}
