import { arrivalOf, type Claim, type Route, type Shipment } from '../network/types.js';
import { allocate, type Allotment, unitsFor } from './allocation.js';
import type { BaseSolution } from './base-solution.js';
import type { Booking } from './dispatch.js';
import type { Solution } from './solution.js';

/** Shares the items of some units among the open claims at a node: `lead` first, then the others in order. */
export function allot(
  { network, open }: BaseSolution,
  node: number,
  unit: number,
  quantity: number,
  at: number,
  lead?: Claim,
): Allotment[] {
  const allotments: Allotment[] = [];
  for (const { need, items: each } of network.sites[node].yields[unit]) {
    let left = each * quantity;
    for (let turn = lead?.demand.item === need.item ? -1 : 0; turn < need.claims.length && left > 1e-9; turn++) {
      const claim = lead && turn < 0 ? lead : need.claims[turn];
      if (open[claim.index] <= 1e-9 || claim.earliest > at || (claim === lead && turn >= 0)) continue;
      const items = Math.min(left, open[claim.index]);
      allotments.push({ claim, items });
      left -= items;
    }
  }
  return allotments;
}

/** At most how many of the wanted units a route has room for. Loads may not pack, and two legs may share a resource. */
function roomOn(solution: Solution, { lot, legs, at }: Route, wanted: number): number {
  const { capacities, stores } = solution;
  let room = Math.min(wanted, solution.lotLeft[lot.index]);
  for (let leg = 0; leg < legs.length && room > 0; leg++) {
    const { lane, depart } = legs[leg];
    if (lane.open.at(depart) < 1) return 0;
    const own = solution.dispatchOn(lane, depart);
    const holds = (own?.holds ?? 0) + capacities.spare(lane, depart, 'holds');
    const vehicles = (own?.vehicles ?? 0) + capacities.spare(lane, depart, 'vehicles');
    const stored = stores.room[lane.to]?.least(arrivalOf(legs[leg]), leg + 1 < legs.length ? legs[leg + 1].depart : at);
    room = Math.min(room, lane.rig.mostRoom(own ?? lane.rig.noCargo, lot.unit, holds, vehicles), stored ?? Infinity);
  }
  return Math.max(0, room);
}

/** Books as many of the units as break no limit. */
export function bookWhatFits(solution: Solution, route: Route, wanted: number, lead?: Claim): Booking | undefined {
  const { excess } = solution;
  for (let quantity = roomOn(solution, route, wanted), cut = 1; quantity > 0; cut *= 2) {
    const { mark } = solution;
    const booking = solution.book(
      route,
      quantity,
      allot(solution, route.node, route.lot.unit, quantity, route.at, lead),
    );
    if (solution.excess <= excess) return booking;
    solution.undo(mark);
    quantity = Math.max(quantity - Math.ceil((cut * quantity) / 16), quantity >> 1);
  }
  return undefined;
}

/** The same, on no more vehicles than `mostVehicles` gives for each departure. */
export function bookWithin(
  solution: Solution,
  route: Route,
  wanted: number,
  mostVehicles: ReadonlyMap<number, number>,
): void {
  for (const leg of route.legs) {
    const { load, units } = solution.dispatchOn(leg.lane, leg.depart) ?? leg.lane.rig.noCargo;
    const limit = { holds: Infinity, vehicles: mostVehicles.get(solution.network.keyOf(leg)) ?? 0 };
    wanted = leg.lane.rig.room(load, units, route.lot.unit, limit, wanted);
  }
  bookWhatFits(solution, route, wanted);
}

/**
 * Puts shipments in place of what a solution holds, without the units that serve nobody. They go on together if they
 * can, since some only fit with the others; otherwise each goes as far as it fits, those that free a store or leave
 * first ahead of the rest. Returns whether all of them fitted.
 */
export function load(solution: Solution, shipments: readonly Shipment[]): boolean {
  solution.replaceWith([]);
  const { network, ranking, mark } = solution;
  const allotments = allocate(network, shipments, ranking.strict);
  const bookings = shipments.map((shipment, turn) => solution.book(shipment, shipment.quantity, allotments[turn]));
  for (const booking of bookings) cutSurplus(solution, booking);
  const fits =
    solution.valid && shipments.every(({ legs }) => legs.every(({ lane, depart }) => lane.open.at(depart) > 0));
  if (!fits) {
    const useful = solution.bookings.slice();
    solution.undo(mark);
    const urgency = ({ lot, legs }: Shipment) => (lot.landed ? 0 : network.periods) + (legs[0]?.depart ?? -1);
    for (const shipment of useful.sort((a, b) => urgency(a) - urgency(b)))
      bookWhatFits(solution, shipment, shipment.quantity, shipment.allotments[0]?.claim);
    reallocate(solution);
  }
  solution.commit();
  return fits;
}

/** Shares the delivered items anew, in the best way. Insertion only gives them to what is open at the time. */
export function reallocate(solution: Solution): void {
  const { network, ranking } = solution;
  const bookings = solution.bookings.slice();
  const allotments = allocate(network, bookings, ranking.strict);
  const isSame = (before: readonly Allotment[], after: Allotment[]) =>
    before.length === after.length &&
    after.every(({ claim, items }) => before.some((own) => own.claim === claim && own.items === items));
  const changed = [...bookings.keys()].filter((turn) => !isSame(bookings[turn].allotments, allotments[turn]));
  for (const turn of changed) solution.cancel(bookings[turn]);
  for (const turn of changed) solution.book(bookings[turn], bookings[turn].quantity, allotments[turn]);
}

/** Opening a unit that nobody needs would throw it away, so it is only done to keep a store within `tolerated`. */
export function cutSurplus(solution: Solution, booking: Booking, tolerated = 0): void {
  const { quantity, allotments } = booking;
  const needed = unitsFor(solution.network, booking, allotments);
  if (needed >= quantity) return;
  const { mark, excess } = solution;
  solution.cancel(booking);
  if (needed) solution.book(booking, needed, allotments);
  if (solution.excess > Math.max(excess, tolerated)) solution.undo(mark);
}
