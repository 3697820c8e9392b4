import { isSameDriven } from '../../network/driving-days.js';
import type { RoutedSolution } from './routed-solution.js';
import type { Label, Query, Ride, Target } from './query.js';
import { atBase } from './scheduler.js';
import type { Route, Trip } from './trip.js';

// How many later trips are timed anew to price their delay. For the rest it is estimated.
const TRIPS_TIMED = 8;

/** Prices one ride exactly: by timing its trip, and the later ones that it delays. */
export class RidePricing {
  readonly changePrice: number;
  /** The results of `priceOfDelay`. */
  private cost = NaN;
  private lateness = NaN;

  constructor(
    private readonly solution: RoutedSolution,
    private readonly query: Query,
  ) {
    this.changePrice = solution.ranking.changes.prices.at(-1) ?? 0;
  }

  /** Makes the ride of a label's units the target's best, if it is. `room` is for that many. Returns whether it can be made. */
  offer(target: Target, ride: Ride, from: Label, room: number): boolean {
    const { solution, query } = this;
    const { scheduler, network, ranking } = solution;
    const { weights } = query.policy;
    const { vehicle, router, stops, handle, place } = ride;
    const route = solution.routes[vehicle.index];
    const old = handle?.trip;
    const { trial } = scheduler;
    let quantity = Math.min(room, from.quantity);
    trial.pickup = ride.pickup;
    trial.drop = ride.drop;
    trial.release = from.ready;
    trial.earliest = target.earliest;
    trial.isAboard = from.lot.aboard !== undefined && !from.leg;
    trial.toPin = target.isFinal && !!query.requirement?.leg;
    trial.units = quantity;
    trial.kg = quantity * query.each.kg;
    trial.slots = quantity * query.each.slots;
    const allowance = ((target.loss - from.price) * quantity) / weights.lateness;
    scheduler.mostLateness = (old?.lateness ?? 0) + (allowance > 0 ? allowance : 0) + 1e-9;
    const after = place ? route.trips[place - 1].end : atBase(vehicle);
    const runs = scheduler.run(vehicle, router, stops, after, network.capacities, handle?.endsBy);
    trial.pickup = trial.drop = -1;
    scheduler.mostLateness = Infinity;
    solution.steps += 10 + 4 * stops.length;
    if (!runs) return false;

    const depart = scheduler.depart[ride.pickup];
    const ready = Math.max(0, scheduler.arrive[ride.drop]);
    if (!trial.isAboard) quantity = query.waitFor(from, depart, quantity);
    if (quantity < 1) return false;
    let cost =
      weights.cost * (scheduler.cost - (old?.cost ?? 0)) + weights.co2Kg * (scheduler.co2Kg - (old?.co2Kg ?? 0));
    if (!old) cost += this.changePrice * ranking.changes.weightAt(depart);
    else if (old.changes < 0) cost -= this.changePrice * old.changes;
    const share = query.shareOf(target, quantity, room, !old);
    const delay = (weights.lateness * this.laterThan(old)) / quantity;
    const loss = query.lossOf(target, ready, quantity);
    let price = from.price + (trial.isAboard ? 0 : query.waitingPrice) + cost * share + delay;
    if (price + loss >= target.loss && vehicle.returns) return true;
    const budget = ((target.loss - price - loss) * quantity) / weights.lateness;
    if (!this.priceOfDelay(route, old ? place + 1 : place, budget)) return false;
    price += this.cost * share + (weights.lateness * this.lateness) / quantity;
    if (price + loss >= target.loss) return true;
    target.loss = price + loss;
    const node = target.node;
    target.best = { node, ready, price, quantity, lot: from.lot, leg: ride, depart, parent: from, isNew: !old };
    return true;
  }

  /** The lateness that the scheduler's last run adds to a trip's, with the loss of margin. */
  private laterThan(old: Trip | undefined): number {
    const { scheduler, ranking } = this.solution;
    return Math.max(
      0,
      scheduler.lateness -
        (old?.lateness ?? 0) +
        ranking.margin.share * (scheduler.marginLost - (old?.marginLost ?? 0)),
    );
  }

  /** What it adds to the trips from a place on that the one before them ends as the scheduler has it. */
  private priceOfDelay(route: Route, place: number, mostLateness: number): boolean {
    const { solution } = this;
    const { scheduler, network } = solution;
    const { weights } = this.query.policy;
    this.cost = this.lateness = 0;
    for (let turn = place; turn < route.trips.length; turn++) {
      const trip = route.trips[turn];
      const { vehicle } = trip;
      const start = scheduler.startOf(vehicle, trip.stops[0], scheduler.end);
      if (
        scheduler.end.node === trip.after.node &&
        (isSameDriven(scheduler.end.driven, trip.after.driven) || turn >= place + TRIPS_TIMED)
      ) {
        if (start <= trip.start || (route.isPlain && start <= route.latestStart[turn])) return true;
        if (start > route.lastStart[turn]) return false;
        if (turn >= place + TRIPS_TIMED) {
          const urgency = route.lateUrgency[turn] || (trip.leastUrgency < Infinity ? trip.leastUrgency : 0);
          this.lateness += Math.max(0, start - route.latestStart[turn]) * urgency * network.periodHours;
          return true;
        }
      }
      solution.steps += 10 + 4 * trip.stops.length;
      if (!scheduler.run(vehicle, trip.router, trip.stops, { ...scheduler.end }, network.capacities)) return false;
      this.cost += weights.cost * (scheduler.cost - trip.cost) + weights.co2Kg * (scheduler.co2Kg - trip.co2Kg);
      if (trip.changes < 0 && scheduler.end.arrive !== trip.end.arrive) this.cost -= this.changePrice * trip.changes;
      this.lateness += this.laterThan(trip);
      if (this.lateness > 0 && this.lateness > mostLateness) return false;
    }
    return true;
  }
}
