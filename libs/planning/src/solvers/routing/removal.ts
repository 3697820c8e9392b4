import { entryOf } from '#collections';
import type { Vehicle } from '../../network/vehicles.js';
import type { Cuts } from '../../solution/budgeting.js';
import type { RoutedSolution } from './routed-solution.js';
import { type Consignment, type Handling, isTrip, merged, Stop } from './stop.js';
import type { Trip, TripDraft, TripHandle } from './trip.js';

const isBooked = ({ consignment }: Handling) => consignment.position >= 0;

/**
 * Takes consignments out. Only the trips in `pruned` lose their idle stops at once: on the others, new cargo can take
 * the same way for nothing. Returns whether what is left can still be driven. `touched` gets the trips that it alters.
 */
export function cancel(
  solution: RoutedSolution,
  consignments: Iterable<Consignment>,
  touched: Set<TripHandle>,
  pruned: ReadonlySet<TripHandle> | 'all',
): boolean {
  const handles = new Set<TripHandle>();
  for (const consignment of consignments) {
    if (consignment.position < 0) continue;
    solution.toggle(consignment);
    for (const leg of consignment.legs) if (isTrip(leg)) handles.add(leg);
  }
  for (const handle of handles) touched.add(handle);
  return rewrite(solution, handles, (trip) => {
    const stops = trip.stops.map((stop) =>
      stop.drops.every(isBooked) && stop.pickups.every(isBooked)
        ? stop
        : stop.with(stop.drops.filter(isBooked), stop.pickups.filter(isBooked)),
    );
    return pruned === 'all' || pruned.has(trip.handle) ? withoutIdleStops(trip, stops) : stops;
  });
}

/** Takes the idle stops out of some trips, and the trips that have nothing left to do. */
export function prune(solution: RoutedSolution, handles: Iterable<TripHandle>): boolean {
  // One that is as the previous plan had it keeps the places that it only drives through.
  const idle = [...handles].filter(
    ({ trip }) => trip && hasIdleStops(trip) && (trip.changes >= 0 || trip.stops.every(({ isIdle }) => isIdle)),
  );
  return !idle.length || rewrite(solution, new Set(idle), (trip) => withoutIdleStops(trip, trip.stops));
}

/** Gives some trips other stops, vehicle by vehicle. A trip with none is dropped. */
export function rewrite(
  solution: RoutedSolution,
  handles: ReadonlySet<TripHandle>,
  stopsOf: (trip: Trip) => readonly Stop[],
): boolean {
  const routes = new Map<Vehicle, (TripDraft | undefined)[]>();
  for (const { trip } of handles) {
    if (!trip) continue;
    const drafts = entryOf(routes, trip.vehicle, () => solution.routes[trip.vehicle.index].trips.slice());
    const stops = stopsOf(trip);
    drafts[drafts.indexOf(trip)] = stops.length ? { handle: trip.handle, router: trip.router, stops } : undefined;
  }
  for (const [vehicle, drafts] of routes)
    if (
      !solution.setTrips(
        vehicle,
        drafts.filter((draft) => draft !== undefined),
      )
    )
      return false;
  return true;
}

const isAnEnd = ({ vehicle, isClosed }: Trip, turn: number, count: number) =>
  turn ? isClosed && turn === count - 1 : vehicle.returns;

export function hasIdleStops(trip: Trip): boolean {
  const { stops } = trip;
  return stops.some((stop, turn) => stop.isIdle && (stops.length < 3 || !isAnEnd(trip, turn, stops.length)));
}

export function withoutIdleStops(trip: Trip, stops: readonly Stop[], keepsStart = true): Stop[] {
  if (stops.every(({ isIdle }) => isIdle)) return [];
  const kept: Stop[] = [];
  for (let turn = 0; turn < stops.length; turn++) {
    let stop = stops[turn];
    if (stop.isIdle && !isAnEnd(trip, turn, stops.length)) continue;
    // The start stays, so that the trip can come out as it was.
    if (stop.planned && (turn || stop.planned.link || !keepsStart)) {
      const planned = !turn && keepsStart ? { depart: stop.planned.depart } : undefined;
      stop = new Stop(stop.node, stop.drops, stop.pickups, stop.fixed, planned);
    }
    const last = kept.length - 1;
    if (last >= 0 && kept[last].node === stop.node && !kept[last].fixed?.pin) kept[last] = merged(kept[last], stop);
    else kept.push(stop);
  }
  return kept;
}

/** One for each dispatch and trip, and for each stop of a trip with several. The cargo of pins stays. */
export function cutsOf(solution: RoutedSolution, withBegunTrips = true): Cuts {
  const cargoAt = ({ drops }: Stop) => drops.map(({ consignment }) => consignment);
  return () => {
    const trips = solution.routes.flatMap((route) => route.trips).filter(({ leftover }) => withBegunTrips || !leftover);
    const byTrip = trips.map(({ stops }) => stops.map(cargoAt).filter(({ length }) => length));
    return [...solution.onBoard.values(), ...byTrip.flatMap((own) => (own.length > 1 ? [own.flat(), ...own] : own))]
      .map((cargo) => cargo.filter(({ requirement }) => !requirement))
      .map((cargo) => () => cancel(solution, cargo, new Set(), 'all'));
  };
}
