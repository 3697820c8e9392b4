import { entryOf, groupBy, sumOf } from '../collections.js';
import type { Catalog, Trip } from './catalog.js';
import type { Lot } from './types.js';

interface Movement {
  node: number;
  unit: number;
  period: number;
  count: number;
}

/** All that can still be sent: supply not yet drawn, stock on the ground, and cargo under way. */
export function openLots(catalog: Catalog, trips: Trip[]): Lot[] {
  const { scenario, problem, periods } = catalog;
  const placeOf = ({ node, unit }: { node: number; unit: number }) => node * catalog.units.length + unit;
  const lines = (node: number, period: number, counts: number[], sign: number): Movement[] =>
    counts.flatMap((count, unit) => (count ? [{ node, unit, period, count: sign * count }] : []));
  const movements = [
    ...trips.flatMap(({ dispatch, origin, destination, depart, arrive }) => {
      const counts = catalog.countsOf(dispatch.load);
      return [...lines(destination, arrive, counts, 1), ...lines(origin, depart, counts, -1)];
    }),
    ...problem.past.deliveries.flatMap(({ node, at, load }) =>
      lines(catalog.nodeIndex(node), catalog.periodOf(at), catalog.countsOf(load), -1),
    ),
  ];

  const lots = new Map<string, Lot>();
  const addLot = (lot: Omit<Lot, 'index'>) => {
    if (lot.quantity <= 0 || lot.from >= periods) return;
    const key = `${placeOf(lot)} ${lot.from} ${lot.landed}`;
    entryOf(lots, key, () => ({ index: lots.size, ...lot, quantity: 0 })).quantity += lot.quantity;
  };

  const drawn = new Map<number, number>();
  for (const [place, own] of groupBy(movements, placeOf)) {
    const [{ node, unit }] = own;
    const { stock, shortfall } = settle(own.filter(({ period }) => period < 0));
    drawn.set(place, shortfall);
    addLot({ node, unit, from: 0, quantity: stock, landed: true });
    for (const { period, count } of own)
      if (period >= 0) addLot({ node, unit, from: period, quantity: count, landed: true });
  }

  const supplies = scenario.supplies.map(({ node, unit, quantity = Infinity, at }) => ({
    node: catalog.nodeIndex(node),
    unit: catalog.unitIndex(unit),
    from: Math.max(0, catalog.periodOf(at)),
    quantity,
    landed: false,
  }));
  for (const [place, own] of groupBy(supplies, placeOf)) {
    const atHand = sumOf(own, ({ from, quantity }) => (from ? 0 : quantity));
    addLot({ ...own[0], from: 0, quantity: atHand - (drawn.get(place) ?? 0) });
    for (const supply of own) if (supply.from) addLot(supply);
  }
  return [...lots.values()];
}

/** Plays past movements in order: what arrived is used first, and the shortfall came out of supply. */
function settle(movements: Movement[]): { stock: number; shortfall: number } {
  let [stock, shortfall] = [0, 0];
  for (const { count } of movements.sort((a, b) => a.period - b.period || b.count - a.count)) {
    shortfall += Math.max(0, -(stock + count));
    stock = Math.max(0, stock + count);
  }
  return { stock, shortfall };
}
