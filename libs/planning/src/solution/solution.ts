import { lowerBound } from '../collections.js';
import type { Capacities } from '../network/capacities.js';
import type { Network } from '../network/network.js';
import { type Claim, drawnAt, drawOn, type Lane, type Route } from '../network/types.js';
import type { Ranking, Tally } from '../objective/ranking.js';
import type { Allotment } from './allocation.js';
import { type Booking, PlannedDispatch } from './dispatch.js';
import { Stores } from './stores.js';

/**
 * A plan in the making: shipments along routes, with all that follows from them kept up to date. Every solver's
 * result ends up here. It can hold a plan that breaks a limit, and says so in `valid`.
 */
export class Solution {
  readonly network: Network;
  readonly capacities: Capacities;
  readonly stores: Stores;
  readonly bookings: Booking[] = [];
  /** By lane, in order of time: the dispatches that have a load, or had one in the previous plan. */
  readonly dispatchesOn: PlannedDispatch[][];
  readonly lotLeft: Float64Array;
  /** By claim: the items that it lacks, and the shipments that serve it. */
  readonly open: Float64Array;
  readonly servers: Booking[][];
  vehicles = 0;
  private readonly totals: Tally;
  /** The use of resources and lots beyond what they have. */
  private overuse = 0;
  private readonly journal: Booking[] = [];
  private readonly emptied: PlannedDispatch[] = [];

  constructor(readonly ranking: Ranking) {
    const network = (this.network = ranking.network);
    this.capacities = network.capacities.copy();
    this.stores = new Stores(network);
    this.dispatchesOn = network.allLanes.map(() => []);
    this.lotLeft = Float64Array.from(network.lots, ({ quantity }) => quantity);
    this.open = Float64Array.from(network.claims, ({ quantity }) => quantity);
    this.servers = network.claims.map(() => []);
    this.totals = { cost: 0, ...network.shortage, co2Kg: 0, changes: 0 };
    for (const key of ranking.changes.previous.loads.keys()) {
      const { lane, depart } = network.departureOf(key);
      this.dispatchAt(lane, depart);
      this.totals.changes += ranking.changes.weightAt(depart);
    }
  }

  get measures(): Tally {
    const { cost, lateness, unmet, co2Kg, changes } = this.totals;
    return { cost: cost + this.stores.cost, lateness, unmet, co2Kg, changes };
  }

  get excess(): number {
    return this.overuse + this.stores.excess;
  }

  get valid(): boolean {
    return this.excess === 0;
  }

  /** The place in `dispatchesOn` of a lane's first dispatch that leaves in or after a period. */
  firstFrom(lane: Lane, period: number): number {
    return lowerBound(this.dispatchesOn[lane.index], ({ depart }) => depart, period);
  }

  dispatchOn(lane: Lane, depart: number): PlannedDispatch | undefined {
    const [dispatches, position] = [this.dispatchesOn[lane.index], this.firstFrom(lane, depart)];
    return position < dispatches.length && dispatches[position].depart === depart ? dispatches[position] : undefined;
  }

  /** Sends units along a route, whether or not they fit. */
  book({ lot, legs, node, at }: Route, quantity: number, allotments: readonly Allotment[]): Booking {
    const dispatches = legs.map(({ lane, depart }) => this.dispatchAt(lane, depart));
    const booking = { lot, legs: dispatches, node, at, quantity, allotments, position: -1 };
    this.toggle(booking);
    this.journal.push(booking);
    return booking;
  }

  cancel(booking: Booking): void {
    if (booking.position < 0) return;
    this.toggle(booking);
    this.journal.push(booking);
  }

  /** A point to `undo` to. */
  get mark(): { length: number; totals: Tally; storeCost: number } {
    return { length: this.journal.length, totals: { ...this.totals }, storeCost: this.stores.cost };
  }

  undo({ length, totals, storeCost }: Solution['mark']): void {
    const { journal } = this;
    for (let entry = journal.length - 1; entry >= length; entry--) this.toggle(journal[entry]);
    journal.length = length;
    // Put back rather than worked out, so that trials leave no rounding errors behind.
    Object.assign(this.totals, totals);
    this.stores.cost = storeCost;
  }

  /** Gives up the means to undo what has been done so far. */
  commit(): void {
    this.journal.length = 0;
    for (let dispatch = this.emptied.pop(); dispatch; dispatch = this.emptied.pop()) {
      const [dispatches, position] = [
        this.dispatchesOn[dispatch.lane.index],
        this.firstFrom(dispatch.lane, dispatch.depart),
      ];
      if (!dispatch.units && !dispatch.previous && dispatches[position] === dispatch) dispatches.splice(position, 1);
    }
  }

  /** Puts a snapshot of `bookings`, from this solution or another, in place of what it holds. */
  replaceWith(bookings: readonly Booking[]): void {
    const kept = new Set(bookings);
    for (const booking of this.bookings.filter((own) => !kept.has(own))) this.cancel(booking);
    for (const booking of bookings)
      if (this.bookings[booking.position] !== booking) this.book(booking, booking.quantity, booking.allotments);
    this.commit();
  }

  private dispatchAt(lane: Lane, depart: number): PlannedDispatch {
    const dispatches = this.dispatchesOn[lane.index];
    const position = this.firstFrom(lane, depart);
    if (position < dispatches.length && dispatches[position].depart === depart) return dispatches[position];
    const previous = this.ranking.changes.previous.loads.get(this.network.keyOf({ lane, depart }));
    const dispatch = new PlannedDispatch(lane, depart, previous);
    dispatches.splice(position, 0, dispatch);
    return dispatch;
  }

  private toggle(booking: Booking): void {
    const { lot, legs, at, allotments } = booking;
    const { stores, bookings } = this;
    const sign = booking.position < 0 ? 1 : -1;
    const quantity = sign * booking.quantity;
    if (sign > 0) booking.position = bookings.push(booking) - 1;
    else {
      const last = bookings[bookings.length - 1];
      bookings[(last.position = booking.position)] = last;
      bookings.pop();
      booking.position = -1;
    }
    const left = this.lotLeft[lot.index];
    drawOn(this.lotLeft, lot, quantity);
    this.overuse += Math.min(0, left) - Math.min(0, left - quantity);
    if (lot.landed) stores.hold(lot.node, drawnAt(booking), this.network.periods, -quantity);
    for (let leg = 0; leg < legs.length; leg++) {
      const dispatch = legs[leg];
      enlist(dispatch.bookings, booking, sign);
      this.carry(dispatch, lot.unit, quantity);
      stores.hold(dispatch.lane.to, dispatch.arrive, leg + 1 < legs.length ? legs[leg + 1].depart : at, quantity);
    }
    for (const { claim, items } of allotments) {
      enlist(this.servers[claim.index], booking, sign);
      this.serve(claim, at, sign * items);
    }
  }

  private serve(claim: Claim, period: number, items: number): void {
    const { open, totals } = this;
    open[claim.index] = this.servers[claim.index].length ? open[claim.index] - items : claim.quantity;
    totals.lateness -= items * this.network.latenessSaved(claim, period);
    totals.unmet -= items * claim.priority;
  }

  private carry(dispatch: PlannedDispatch, unit: number, quantity: number): void {
    const { totals } = this;
    const { lane, depart, holds: hadHolds, vehicles: hadVehicles, differences } = dispatch;
    const { tariff } = lane;
    dispatch.carry(unit, quantity);
    totals.cost += tariff.perUnit[unit] * quantity;
    const altered = Math.sign(dispatch.differences) - Math.sign(differences);
    if (altered) totals.changes += altered * this.ranking.changes.weightAt(depart);
    const holds = dispatch.holds - hadHolds;
    const vehicles = dispatch.vehicles - hadVehicles;
    if (!holds && !vehicles) return;
    totals.cost += tariff.perHold * holds + tariff.perVehicle * vehicles;
    totals.co2Kg += tariff.co2PerVehicle * vehicles;
    this.vehicles += vehicles;
    this.overuse += this.capacities.take(lane, depart, { holds, vehicles });
    if (hadVehicles && dispatch.vehicles) return;
    totals.cost += Math.sign(vehicles) * tariff.perDispatch;
    this.stores.count(dispatch, vehicles > 0 ? 1 : -1);
    if (vehicles < 0) this.emptied.push(dispatch);
  }
}

function enlist(list: Booking[], booking: Booking, sign: number): void {
  if (sign > 0) return void list.push(booking);
  let position = list.length - 1;
  while (list[position] !== booking) position--;
  list[position] = list[list.length - 1];
  list.pop();
}
