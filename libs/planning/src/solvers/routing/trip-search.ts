import { sumOf } from '#collections';
import { FetchSearch } from './fetch-search.js';
import type { Hubs } from './hubs.js';
import { type OnTrip, onTrip, type OptionList } from './options.js';
import { labelOf, type Query, type Ride, type SupplyAt, type Target } from './query.js';
import type { RidePricing } from './ride-pricing.js';
import type { RoutedSolution } from './routed-solution.js';
import { Stop } from './stop.js';
import type { Trip } from './trip.js';

// How many of the stops before a drop are tried for its pickup.
const PICKUPS_TRIED = 3;

/** Finds where the solution's trips could take a request's units. */
export class TripSearch {
  readonly idleStops: Stop[];
  private readonly fetches: FetchSearch;

  constructor(
    private readonly solution: RoutedSolution,
    private readonly query: Query,
    hubs: Hubs,
    private readonly pricing: RidePricing,
    private readonly supplyAt: SupplyAt,
  ) {
    this.fetches = new FetchSearch(solution, query, hubs);
    this.idleStops = solution.network.sites.map((_, node) => new Stop(node));
  }

  /** Lists the drops on one trip, at its stops or at new ones, each with an estimate that is seldom above what it loses. */
  list(target: Target, trip: Trip, options: OptionList<OnTrip>, atItsStops: boolean): void {
    const { query } = this;
    const { node } = target;
    const { stops, router, kg, prices } = trip;
    const { each, sources, leastRank, request } = query;
    const fullKg = router.kg - each.kg + 1e-9;
    const pinned = target.isFinal ? query.requirement?.leg : undefined;
    this.solution.steps += 2;
    if (!router.rig.carries(request.unit) || (query.barred.size && query.barred.has(trip.handle))) return;
    if (pinned || (query.policy.fetches && target.isFinal && !atItsStops)) this.fetches.list(target, trip, options);
    if (kg[0] > fullKg && trip.isOutbound && !query.policy.fetches) return;
    const into = router.graph.into(node);
    const outOf = router.graph.outOf(node);
    const delayPrice = query.delayPrice * trip.leastUrgency || 0;
    const changePrice = trip.changes < 0 ? -trip.changes * this.pricing.changePrice : 0;
    const last = stops.length - 1;
    const { standing } = trip.vehicle;
    // For what can be loaded at an earlier stop: the room up to here, and the price of waiting for stock there.
    let room = 0;
    let aboard = 0;
    let wait = Infinity;
    let quantity = 0;
    let share = 0;
    this.solution.steps += last;
    for (let turn = 0; turn <= last; turn++) {
      const stop = stops[turn];
      const isHere = stop.node === node;
      let space = -1;
      if (stop.fixed?.brings) {
        space = aboard = this.aboardAt(stop);
        if (aboard) wait = 0;
      }
      if (atItsStops && (pinned ? stop.fixed?.pin?.pin === pinned.pin : isHere && (room >= 1 || aboard))) {
        const most = pinned ? request.quantity : Math.max(room, aboard);
        const units = Math.min(request.quantity, most);
        const arrive = Math.max(trip.arrive[turn], target.earliest);
        const delay = arrive > trip.latestArrival[turn] ? delayPrice * (arrive - trip.latestArrival[turn]) : 0;
        const price = changePrice && changePrice * query.shareOf(target, units, most, false);
        const estimate = pinned ? 0 : price + (wait + delay) / units + query.lossOf(target, arrive, units);
        if (estimate < target.loss) options.add(onTrip(trip, turn, false, price), estimate);
      }
      if (stop.fixed?.pin || (turn === last && trip.isClosed)) {
        room = aboard = 0;
        wait = Infinity;
        continue;
      }
      if (kg[turn] > fullKg) space = room = 0;
      else if (sources[stop.node] >= leastRank && !isHere) {
        space = room = trip.roomAfter(turn, each);
        const late = query.firstStock - trip.latestDeparture[turn];
        wait = Math.min(wait, late > 0 ? delayPrice * late : 0);
      } else if (room && stop.loads) space = room = Math.min(room, trip.roomAfter(turn, each));
      if (atItsStops || (room < 1 && !aboard)) continue;
      if (space >= 0) {
        space = Math.max(room, aboard);
        quantity = Math.min(space, request.quantity);
        share = query.shareOf(target, quantity, space, false);
      }
      const next = turn < last ? stops[turn + 1].node : -1;
      if (isHere || next === node) continue;
      const price =
        share * (into.price[stop.node] + (next < 0 ? 0 : outOf.price[next] - prices[turn + 1]) + changePrice);
      if (!(price < target.loss)) continue;
      const arrive = Math.max(trip.ready[turn] + into.periods[stop.node], target.earliest);
      const over = next < 0 ? 0 : arrive + standing + outOf.periods[next] - trip.latestArrival[turn + 1];
      const estimate =
        price + (wait + (over > 0 ? delayPrice * over : 0)) / quantity + query.lossOf(target, arrive, quantity);
      if (estimate < target.loss) options.add(onTrip(trip, turn, true, price), estimate);
    }
  }

  /** Tries the pickups for a drop. */
  try(target: Target, option: OnTrip): void {
    const { query } = this;
    const { lotLeft } = this.solution;
    const { trip, stop, isNewStop, source, sourceAfter } = option;
    const { unit, quantity } = query.request;
    const drop = isNewStop ? stop + 1 : stop;
    this.solution.steps += 8;
    if (source >= 0) {
      let room = Infinity;
      for (let turn = sourceAfter; turn < drop; turn++) room = Math.min(room, this.roomAfter(trip, turn));
      if (room >= 1) this.load(target, option, sourceAfter, room);
      return;
    }
    const toPin = target.isFinal && !!query.requirement?.leg;
    for (let turn = stop, room = Infinity, tried = 0; turn >= 0; turn--) {
      const { fixed, node } = trip.stops[turn];
      if (turn < drop && fixed?.pin) break;
      const isSource = node === target.node ? toPin && turn === drop : query.sources[node] >= query.leastRank;
      // Between pickups a load only shrinks.
      if (turn < drop && (isSource || trip.stops[turn].loads)) room = Math.min(room, this.roomAfter(trip, turn));
      const lot = fixed?.brings?.lots.find((own) => own.unit === unit && lotLeft[own.index] >= 1);
      if (lot)
        this.pricing.offer(
          target,
          this.rideOf(target, option, turn),
          labelOf(lot, Math.min(quantity, lotLeft[lot.index])),
          Infinity,
        );
      // Loading what it has just unloaded would make it seem, by rule 10, that those units had stayed aboard.
      const hasUnloaded = !!fixed?.position?.unloaded[unit] && node !== trip.vehicle.base;
      if (isSource && room >= 1 && !hasUnloaded && tried++ < PICKUPS_TRIED) this.load(target, option, turn, room);
    }
  }

  /** Loads at a stop, or at the option's source after it. */
  private load(target: Target, option: OnTrip, turn: number, room: number): void {
    const { query } = this;
    const { trip, stop, isNewStop, source, price } = option;
    const node = source < 0 ? trip.stops[turn].node : source;
    const { periods } = trip.router.graph.into(target.node);
    const arrive = isNewStop ? trip.ready[stop] + periods[trip.stops[stop].node] : trip.arrive[stop];
    const drive =
      source < 0
        ? Math.max(periods[node], arrive - trip.depart[turn] - this.waitsBetween(trip, turn, stop))
        : periods[node];
    const route = this.solution.routes[trip.vehicle.index];
    const slack = route.latestStart[route.trips.indexOf(trip)] - trip.depart[0];
    const latest = Math.min(trip.latestDeparture[turn], trip.depart[turn] + Math.max(0, slack));
    const from = this.supplyAt(node, Math.max(target.rest + drive, query.due - latest), target.loss - price);
    if (from) this.pricing.offer(target, this.rideOf(target, option, turn), from, room);
  }

  private rideOf(target: Target, { trip, stop, isNewStop, source }: OnTrip, turn: number): Ride {
    const { vehicle, router, handle } = trip;
    let stops = isNewStop ? trip.stops.toSpliced(stop + 1, 0, this.idleStops[target.node]) : trip.stops;
    if (source >= 0) stops = stops.toSpliced(turn + 1, 0, this.idleStops[source]);
    const [fetches, place] = [Number(source >= 0), this.solution.routes[vehicle.index].trips.indexOf(trip)];
    return { vehicle, router, handle, place, stops, pickup: turn + fetches, drop: stop + Number(isNewStop) + fetches };
  }

  private waitsBetween({ ready, depart, arrive, vehicle }: Trip, first: number, last: number): number {
    let waits = 0;
    for (let turn = first + 1; turn < last; turn++)
      waits += Math.max(0, Math.max(depart[turn], ready[turn]) - arrive[turn] - vehicle.standing);
    return waits;
  }

  private aboardAt({ fixed }: Stop): number {
    const lot = fixed?.brings?.lots.find(({ unit }) => unit === this.query.request.unit);
    return lot ? this.solution.lotLeft[lot.index] : 0;
  }

  /** How many of the units really pack with what leaves a stop. */
  private roomAfter(trip: Trip, turn: number): number {
    const { rig } = trip.router;
    const room = trip.roomAfter(turn, this.query.each);
    if (!rig.boxed || room < 1) return room;
    const load = trip.loads[turn];
    this.solution.steps += 20;
    return rig.room(load, sumOf(load, Number), this.query.request.unit, { holds: Infinity, vehicles: 1 }, room);
  }
}
