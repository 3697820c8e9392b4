import { groupBy, lowerBound } from '#collections';
import type { Random } from '#optimize';
import type { Vehicle } from '../../network/vehicles.js';
import { rewrite, withoutIdleStops } from './removal.js';
import type { RoutedSolution } from './routed-solution.js';
import { PACES } from './router.js';
import { type Consignment, type Handling, isTrip, Stop } from './stop.js';
import type { Trip, TripHandle } from './trip.js';

export const TRIP_MOVES = ['relocate', 'exchange', 'reverse', 'pace', 'handover'] as const;
export type TripMove = (typeof TRIP_MOVES)[number];

/** Changes to trips that leave their cargo on them. Each returns whether it has made one that can be driven. */
export class TripMoves {
  private readonly peers: Vehicle[][];

  constructor(
    private readonly solution: RoutedSolution,
    private readonly random: Random,
  ) {
    this.peers = peersOf(solution.network.vehicles);
  }

  apply(move: TripMove, trip: Trip): boolean {
    const { random } = this;
    if (move === 'handover') return shiftHandovers(this.solution, trip, random.below(2) && random.fraction());
    if (move === 'reverse') return this.reverse(trip);
    if (move === 'pace') return this.changePace(trip);
    return !trip.leftover && this.move(trip, move === 'exchange');
  }

  /** Gives a trip to a vehicle at about its time, or sooner; in an exchange, with the trips after it and for as many. */
  private move(trip: Trip, isExchange: boolean): boolean {
    const { solution, random } = this;
    const [own, other] = [trip.vehicle, random.pick(this.peers[trip.vehicle.index])];
    const [ours, theirs] = [solution.routes[own.index].trips, solution.routes[other.index].trips];
    if (other.position && (!theirs.length || theirs[0].handle.isStranded)) return false;
    const from = ours.indexOf(trip);
    const near = lowerBound(theirs, ({ depart }) => depart[0], trip.depart[0]) + 1 - random.below(3);
    const to = Math.max(
      other.position ? 1 : 0,
      Math.min(theirs.length, random.below(4) ? near : random.below(theirs.length + 1)),
    );
    if (own === other) return to !== from && solution.setTrips(own, ours.toSpliced(from, 1).toSpliced(to, 0, trip));
    const count = !isExchange || random.below(2) ? 1 : Infinity;
    const [given, taken] = [ours.slice(from, from + count), isExchange ? theirs.slice(to, to + count) : []];
    if ([...given, ...taken].some(({ leftover }) => leftover)) return false;
    return (
      solution.setTrips(own, ours.toSpliced(from, given.length)) &&
      solution.setTrips(other, theirs.toSpliced(to, taken.length, ...given)) &&
      (!taken.length || solution.setTrips(own, solution.routes[own.index].trips.toSpliced(from, 0, ...taken)))
    );
  }

  private reverse(trip: Trip): boolean {
    const { random } = this;
    const end = withoutIdleStops(trip, trip.stops).length - Number(trip.isClosed);
    const first = random.below(2) ? 1 : 1 + random.below(end - 1);
    return reversed(this.solution, trip, first, random.below(2) ? end : first + 1 + random.below(end - first));
  }

  /** Another pace, and an earlier start than the previous plan's if there can be one. */
  private changePace(trip: Trip): boolean {
    const router = trip.router.siblings[this.random.pick(PACES)];
    if (router === trip.router && !trip.stops.some(({ planned }) => planned)) return false;
    return this.solution.setTrip(trip, {
      handle: trip.handle,
      router,
      stops: withoutIdleStops(trip, trip.stops, false),
    });
  }
}

/** By vehicle: those that could make its trips. */
export function peersOf(vehicles: readonly Vehicle[]): Vehicle[][] {
  const kindOf = ({ laneOwner, returns, base }: Vehicle) => `${laneOwner} ${returns ? base : ''}`;
  const kinds = groupBy(vehicles, kindOf);
  return vehicles.map((vehicle) => kinds.get(kindOf(vehicle)) ?? []);
}

/** Two-opt, on a run of stops that only unload. */
export function reversed(solution: RoutedSolution, trip: Trip, first: number, end: number): boolean {
  const stops = withoutIdleStops(trip, trip.stops);
  const run = stops.slice(first, Math.min(end, stops.length - Number(trip.isClosed)));
  if (run.length < 2 || run.some(({ pickups, fixed }) => pickups.length || fixed)) return false;
  const turned = stops.toSpliced(first, run.length, ...run.reverse());
  return solution.setTrip(trip, { handle: trip.handle, router: trip.router, stops: withoutIdleStops(trip, turned) });
}

/** Moves each drop to the first time that a trip is at its node with the cargo aboard, also where it only drove through. */
export function unloadSooner(solution: RoutedSolution, trip: Trip): boolean {
  const legs = solution.builder.legsOf(trip);
  const stops = trip.stops.flatMap((stop, turn) => [
    ...(turn ? legs[turn].slice(1) : []).map(({ lane }) => new Stop(lane.from)),
    stop,
  ]);
  let hasMoved = false;
  stops.forEach((stop, turn) => {
    const kept = stop.drops.filter((drop) => {
      const pickup = stops.findIndex(({ pickups }) =>
        pickups.some(({ consignment }) => consignment === drop.consignment),
      );
      const first = stops.findIndex(({ node }, other) => other > pickup && node === stop.node);
      if (drop.staysAboard || first < 0 || first >= turn) return true;
      stops[first] = stops[first].with([...stops[first].drops, drop], stops[first].pickups);
      return !(hasMoved = true);
    });
    if (kept.length < stop.drops.length) stops[turn] = stop.with(kept, stop.pickups);
  });
  return (
    hasMoved &&
    solution.setTrip(trip, { handle: trip.handle, router: trip.router, stops: withoutIdleStops(trip, stops) })
  );
}

/**
 * Fixes the transfers from other trips to this one anew: as soon as those arrive for a fraction of 0, and as late as
 * this one can wait for 1.
 */
export function shiftHandovers(solution: RoutedSolution, trip: Trip, fraction: number): boolean {
  const route = solution.routes[trip.vehicle.index];
  const slack = Math.max(0, route.latestStart[route.trips.indexOf(trip)] - trip.depart[0]);
  const times = new Map<Consignment, { giver: TripHandle; time: number }>();
  trip.stops.forEach(({ node, pickups }, turn) => {
    const latest = Math.min(trip.latestDeparture[turn], trip.depart[turn] + slack);
    for (const { consignment, from } of solution.waitsFreely[node] ? pickups : []) {
      const place = consignment.legs.indexOf(trip.handle);
      const giver = place ? consignment.legs[place - 1] : undefined;
      if (!giver || !isTrip(giver) || !giver.trip) continue;
      const drop = giver.trip.stops.findIndex(({ drops }) => drops.some((one) => one.consignment === consignment));
      const arrive = Math.max(0, giver.trip.arrive[drop]);
      const time = Math.round(arrive + fraction * Math.max(0, latest - arrive));
      if (time !== from) times.set(consignment, { giver, time });
    }
  });
  if (!times.size) return false;
  const givers = new Set([...times.values()].map(({ giver }) => giver));
  const released = (one: Handling) => ({ ...one, from: times.get(one.consignment)?.time ?? one.from });
  return rewrite(solution, givers.add(trip.handle), ({ handle, stops }) =>
    stops.map((stop) => {
      if (handle === trip.handle) return stop.pickups.length ? stop.with(stop.drops, stop.pickups.map(released)) : stop;
      const promised = (one: Handling) => {
        const own = times.get(one.consignment);
        return own?.giver === handle ? { ...one, until: own.time } : one;
      };
      return stop.drops.length ? stop.with(stop.drops.map(promised), stop.pickups) : stop;
    }),
  );
}
