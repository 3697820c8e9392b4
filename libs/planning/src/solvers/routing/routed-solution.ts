import { entryOf, sumOf } from '#collections';
import type { Requirement } from '../../network/pins/pinned-legs.js';
import type { Departure } from '../../network/types.js';
import type { Vehicle } from '../../network/vehicles.js';
import type { Ranking, Tally } from '../../objective/ranking.js';
import { BaseSolution, enlist } from '../../solution/base-solution.js';
import type { PlannedDispatch } from '../../solution/dispatch.js';
import { type Router, routersOf } from './router.js';
import { atBase, type Scheduler } from './scheduler.js';
import { type Consignment, isTrip, swapsUnits } from './stop.js';
import { Route, type Trip, type TripDraft } from './trip.js';
import { TripBuilder } from './trip-builder.js';

export interface Snapshot {
  routes: readonly Route[];
  consignments: readonly Consignment[];
  measures: Tally;
}

type Change = Consignment | { vehicle: number; route: Route };

/** A plan in the making for routed vehicles, with the shuttles and hired vehicles that they exchange cargo with. */
export class RoutedSolution extends BaseSolution<Consignment, Change> {
  readonly routes: Route[];
  readonly consignments: Consignment[] = [];
  readonly routers: Map<number, Router[]>;
  readonly builder: TripBuilder;
  readonly scheduler: Scheduler;
  /** By node: whether cargo can wait there as long as it likes. Elsewhere it has its storage booked. */
  readonly waitsFreely: boolean[];
  readonly onBoard = new Map<PlannedDispatch, Consignment[]>();
  /** By node: the trips that call there after their start. */
  readonly calling: Trip[][];
  /** What each pinned dispatch still lacks, by unit. */
  readonly lacking: Map<Requirement, number[]>;
  /** The work done, in stops looked at. */
  steps = 0;

  private readonly together = new Map<string, number>();
  private stamp = 0;

  constructor(ranking: Ranking) {
    super(ranking);
    const { network } = this;
    const empty = new Route([], network.periods);
    this.routes = network.vehicles.map(() => empty);
    this.calling = network.sites.map(() => []);
    this.routers = routersOf(network, ranking.strict);
    this.builder = new TripBuilder(ranking, this.capacities, this);
    this.scheduler = this.builder.scheduler;
    this.lacking = new Map(network.fixed.requirements.map((one) => [one, one.load.slice()]));
    const most = mostUnits(this);
    this.waitsFreely = network.sites.map(
      ({ holdingCost, activeCost, storage }) =>
        !holdingCost && !activeCost && storage.least(0, network.periods) >= most,
    );
  }

  /** Relief of an overfull store never makes up for the use of what is not there. */
  override get excess(): number {
    return this.overuse + this.capacities.unassigned > 0 ? Infinity : super.excess;
  }

  get snapshot(): Snapshot {
    return { routes: this.routes.slice(), consignments: this.consignments.slice(), measures: this.measures };
  }

  protected revert(change: Change): void {
    if ('route' in change) this.install(change.vehicle, change.route);
    else this.apply(change);
  }

  restore({ routes, consignments, measures }: Snapshot): void {
    const kept = new Set(consignments);
    for (const one of this.consignments.filter((own) => !kept.has(own))) this.apply(one);
    for (const one of consignments) if (one.position < 0) this.apply(one);
    routes.forEach((route, vehicle) => route !== this.routes[vehicle] && this.install(vehicle, route));
    Object.assign(this.totals, measures, { cost: measures.cost - this.stores.cost });
    this.commit();
  }

  /** Counts a trip of the previous plan as changed, until the solution has it as it was. */
  expectChange(weight: number): void {
    this.totals.changes += weight;
  }

  /** Takes a consignment in or out, but for its stops, which `setTrips` sees to. */
  toggle(consignment: Consignment): void {
    this.apply(consignment);
    this.journal.push(consignment);
  }

  /** Gives a vehicle other trips, unless they cannot be made. Those that are as they were keep their times if they can. */
  setTrips(vehicle: Vehicle, drafts: readonly TripDraft[]): boolean {
    const route = this.routes[vehicle.index];
    let first = 0;
    while (first < drafts.length && drafts[first] === route.trips[first]) first++;
    const trips = route.trips.slice(0, first);
    this.reserve(route.trips, first, -1);
    for (let turn = first; turn < drafts.length; turn++) {
      const trip = this.builder.build(vehicle, drafts[turn], turn ? trips[turn - 1].end : atBase(vehicle));
      if (!trip || (turn && swapsBetween(trips[turn - 1], trip))) break;
      trips.push(trip);
    }
    this.reserve(route.trips, first, 1);
    if (trips.length < drafts.length) return false;
    this.journal.push({ vehicle: vehicle.index, route });
    this.install(vehicle.index, new Route(trips, this.network.periods));
    this.steps += 10 + 2 * trips.length;
    return true;
  }

  /** Gives one trip other stops, or another pace. */
  setTrip(trip: Trip, draft: TripDraft): boolean {
    const drafts: readonly TripDraft[] = this.routes[trip.vehicle.index].trips;
    return this.setTrips(trip.vehicle, drafts.with(drafts.indexOf(trip), draft));
  }

  private install(vehicle: number, route: Route): void {
    const stamp = ++this.stamp;
    for (const trip of route.trips) trip.stamp = stamp;
    for (const trip of this.routes[vehicle].trips) if (trip.stamp !== stamp) this.count(trip, -1);
    for (const trip of route.trips) if (!trip.isInstalled) this.count(trip, 1);
    this.routes[vehicle] = route;
  }

  private count(trip: Trip, sign: 1 | -1): void {
    const { totals, stores, network } = this;
    const { handle, leftover, stops } = trip;
    trip.isInstalled = sign > 0;
    if (sign > 0) handle.trip = trip;
    else if (handle.trip === trip) handle.trip = undefined;
    totals.cost += sign * trip.cost;
    totals.co2Kg += sign * trip.co2Kg;
    totals.lateness += sign * trip.lateness;
    totals.margin -= sign * trip.marginLost;
    totals.changes += sign * trip.changes;
    this.vehicles += sign * (stops.length - 1);
    // A trip that loads only at its base has nothing to bring back there.
    const end = stops.length - Number(trip.isOutbound);
    for (let turn = leftover ? 0 : 1; turn < end; turn++) enlist(this.calling[stops[turn].node], trip, sign);
    leftover?.forEach((units, turn) => {
      if (units) stores.hold(stops[turn].node, Math.max(0, trip.arrive[turn]), network.periods, sign * units);
    });
    if (!trip.legs) return;
    this.overuse += this.take(trip, sign);
    for (const leg of freeLegs(trip)) {
      stores.count(leg, sign);
      if (!leg.lane.tariff.perDispatch) continue;
      // Vehicles of one fleet that leave together are one dispatch.
      const key = `${trip.vehicle.fleet} ${network.keyOf(leg)}`;
      const others = (this.together.get(key) ?? 0) + Math.min(0, sign);
      if (others) totals.cost -= sign * leg.lane.tariff.perDispatch;
      if (others || sign > 0) this.together.set(key, others + Math.max(0, sign));
      else this.together.delete(key);
    }
  }

  /** A vehicle's own legs must not be in the way of their new times. */
  private reserve(trips: readonly Trip[], first: number, sign: 1 | -1): void {
    for (let turn = first; turn < trips.length; turn++) if (trips[turn].legs) this.take(trips[turn], sign);
  }

  private take(trip: Trip, sign: number): number {
    const { rig } = trip.router;
    let overuse = 0;
    trip.legs?.forEach((legs, turn) => {
      if (trip.stops[turn - 1]?.fixed?.pin || !legs.some(({ lane }) => lane.uses.length)) return;
      const load = rig.boxed && turn ? trip.loads[turn - 1] : undefined;
      const holds = load ? rig.footprint(load, sumOf(load, Number)).holds : 0;
      for (const { lane, depart } of legs)
        overuse += this.capacities.take(lane, depart, { holds: sign * holds, vehicles: sign });
    });
    return overuse;
  }

  private apply(consignment: Consignment): void {
    const { lot, legs, size, requirement } = consignment;
    const { consignments } = this;
    const sign = consignment.position < 0 ? 1 : -1;
    if (sign > 0) consignment.position = consignments.push(consignment) - 1;
    else {
      const last = consignments[consignments.length - 1];
      consignments[(last.position = consignment.position)] = last;
      consignments.pop();
      consignment.position = -1;
    }
    this.draw(lot, sign * size.units);
    for (const { node, from, until, quantity } of consignment.holdings)
      this.stores.hold(node, from, until, sign * quantity);
    for (const leg of legs) {
      if (isTrip(leg)) continue;
      const dispatch = this.dispatchAt(leg.lane, leg.depart);
      enlist(
        entryOf(this.onBoard, dispatch, () => []),
        consignment,
        sign,
      );
      this.carry(dispatch, lot.unit, sign * size.units);
      if (!dispatch.units) this.onBoard.delete(dispatch);
    }
    this.serve(consignment, consignment.allotments, consignment.at, sign);
    const lacking = requirement && this.lacking.get(requirement);
    if (lacking) lacking[lot.unit] -= sign * size.units;
    this.steps += 10;
  }
}

/** The legs that are not pinned: the network has accounted for the others. */
function freeLegs({ legs = [], stops }: Trip): Departure[] {
  return legs.flatMap((own, turn) => (stops[turn - 1]?.fixed?.pin ? [] : own));
}

function swapsBetween(earlier: Trip, later: Trip): boolean {
  const [last, first] = [earlier.stops[earlier.stops.length - 1], later.stops[0]];
  return (
    last.unloads &&
    first.loads &&
    last.node === first.node &&
    swapsUnits(last, first, earlier.end.arrive, earlier.handle)
  );
}

/** No node can be asked to store more units than this. */
function mostUnits({ network: { lots, claims, catalog, fixed } }: RoutedSolution): number {
  const fewest = new Map<string, number>();
  for (const [item, each] of catalog.units.flatMap(({ contents }) => Object.entries(contents)))
    fewest.set(item, Math.min(each, fewest.get(item) ?? Infinity));
  return (
    sumOf(claims, ({ demand, quantity }) => Math.ceil(quantity / (fewest.get(demand.item) ?? 1))) +
    sumOf(lots, ({ landed, aboard, quantity }) => (landed || aboard !== undefined ? quantity : 0)) +
    sumOf(fixed.requirements, ({ load }) => sumOf(load, Number))
  );
}
