import { entryOf, groupBy, range, sumOf } from '#collections';
import type { Delivery, Load } from '#domain';
import type { Counts } from '../loading/hold.js';

import type { Catalog, Trip } from './catalog.js';
import { joinLots, storesNow } from './lots.js';
import type { Lot } from './types.js';

// A plan does not say which units came by which mode, so that is read off its dispatches.

/** Units of one kind that come to a node (above 0) or go. A delivery has no layer: it may open those of any mode. */
interface Movement {
  period: number;
  quantity: number;
  layer?: number;
  delivery?: Delivery;
  /** Whether it has happened by the problem's first period start, ahead of what is decided then. */
  isPast: boolean;
}

const placeOf = (node: number, unit: string) => `${node} ${unit}`;

/** All that can still be sent: landed cargo under the mode that brought it, and supply once for each mode. */
export function lotsByMode(catalog: Catalog, trips: Trip[]): Lot[] {
  const movements = movementsOf(catalog, trips);
  const stock = storesNow(catalog, trips).flatMap((store) => {
    const [node, unit] = [catalog.nodeIndex(store.node), catalog.unitIndex(store.unit)];
    const own = movements.get(placeOf(node, store.unit)) ?? [];
    const now = own.filter(({ isPast }) => isPast).length;
    const shelves = follow(catalog, own, now);
    const atHand = store.landed + store.supply;
    // The rest has been lost, or changed mode before the rule applied.
    takeSpare(shelves, sumOf(shelves, Number) - atHand, own.slice(now));
    const supplies = [
      { from: 0, quantity: atHand - sumOf(shelves, Number) },
      ...store.ahead
        .filter(({ kind }) => kind !== 'landed')
        .map(({ time, quantity }) => ({
          from: catalog.calendar.roundUp(time) - catalog.problem.firstPeriod,
          quantity,
        })),
    ];
    return shelves.flatMap((quantity, layer) => {
      const place = { index: -1, node, unit: unit + layer };
      return [
        { ...place, from: 0, quantity, landed: true },
        ...supplies.map((one) => ({ ...place, ...one, landed: false })),
      ];
    });
  });
  const underWay = trips
    .filter(({ arrive }) => arrive > 0)
    .flatMap(({ dispatch, mode, destination: node, arrive: from }) =>
      catalog.routes
        .handling(dispatch)
        .unloads.flatMap(({ load }) => Object.entries(load))
        .map(([id, quantity]) => {
          return { index: -1, node, unit: catalog.unitIndex(id, mode), from, quantity, landed: true };
        }),
    );
  const lots = joinLots(catalog, [...stock, ...underWay]);
  const supplies = lots.filter(({ landed }) => !landed);
  for (const same of groupBy(
    supplies,
    ({ node, unit, from }) => `${from} ${placeOf(node, catalog.units[unit].id)}`,
  ).values())
    for (const lot of same) lot.twins = same.map(({ index }) => index);
  return lots;
}

/** The units that each delivery of the previous plan opens, by the mode that brings them. */
export function deliveriesByMode(catalog: Catalog): Map<Delivery, Counts> {
  const opened = new Map<Delivery, Counts>();
  for (const [place, movements] of movementsOf(catalog, catalog.departedTrips())) {
    const unit = catalog.unitIndex(place.slice(place.indexOf(' ') + 1));
    follow(catalog, movements, movements.length, (delivery, taken) => {
      const counts = entryOf(opened, delivery, () => catalog.countsOf({}));
      taken.forEach((quantity, layer) => (counts[unit + layer] += quantity));
    });
  }
  return opened;
}

/** By node and unit, in order: the past, and the previous plan, which tells what each mode's stock is kept for. */
function movementsOf(catalog: Catalog, trips: Trip[]): Map<string, Movement[]> {
  const { past, previous } = catalog.problem;
  const movements = new Map<string, Movement[]>();
  const note = (node: number, load: Load, sign: number, movement: Omit<Movement, 'quantity'>) => {
    for (const [unit, count] of Object.entries(load))
      entryOf(movements, placeOf(node, unit), () => []).push({ ...movement, quantity: sign * count });
  };
  const planned = previous.dispatches.map((dispatch) => catalog.tripOf(dispatch));
  for (const [turn, { dispatch, mode, origin, destination, depart, arrive }] of [...trips, ...planned].entries()) {
    const [layer, hasLeft] = [catalog.layers.indexOf(mode), turn < trips.length];
    if (layer < 0) continue;
    const { loaded, unloads } = catalog.routes.handling(dispatch);
    note(origin, loaded, -1, { period: depart, layer, isPast: hasLeft });
    for (const { at, load } of unloads) {
      const period = Math.max(arrive, catalog.periodOf(at));
      note(destination, load, 1, { period, layer, isPast: period <= 0 });
    }
  }
  for (const delivery of [...past.deliveries, ...previous.deliveries]) {
    const period = catalog.periodOf(delivery.at);
    note(catalog.nodeIndex(delivery.node), delivery.load, -1, { period, delivery, isPast: period < 0 });
  }
  const turnOf = ({ quantity, isPast }: Movement) => (quantity > 0 ? 0 : isPast ? 1 : 2);
  for (const own of movements.values()) own.sort((a, b) => a.period - b.period || turnOf(a) - turnOf(b));
  return movements;
}

/** The landed units of each mode after so many movements. What a shelf lacks is taken to have been supply. */
function follow(
  { layers }: Catalog,
  movements: Movement[],
  count: number,
  onDelivery?: (delivery: Delivery, taken: number[]) => void,
): number[] {
  const shelves = layers.map(() => 0);
  movements.slice(0, count).forEach(({ layer = 0, quantity, delivery }, turn) => {
    if (!delivery) return void (shelves[layer] = Math.max(0, shelves[layer] + quantity));
    const taken = takeSpare(shelves, -quantity, movements.slice(turn + 1));
    onDelivery?.(delivery, taken.with(0, taken[0] - quantity - sumOf(taken, Number)));
  });
  return shelves;
}

/** Takes units off the shelves, first those that no later departure counts on. Returns how many came off each. */
function takeSpare(shelves: number[], wanted: number, later: Movement[]): number[] {
  const [balance, reserved, taken] = range(3).map(() => shelves.map(() => 0));
  for (const { layer, quantity } of later) {
    if (layer !== undefined) reserved[layer] = Math.max(reserved[layer], -(balance[layer] += quantity));
  }
  for (const kept of [reserved, shelves.map(() => 0)]) {
    for (const layer of shelves.keys()) {
      const units = Math.max(0, Math.min(wanted, shelves[layer] - kept[layer]));
      shelves[layer] -= units;
      taken[layer] += units;
      wanted -= units;
    }
  }
  return taken;
}
