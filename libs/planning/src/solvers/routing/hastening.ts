import { sumOf } from '#collections';
import { arrivalOf, type Departure } from '../../network/types.js';
import type { Vehicle } from '../../network/vehicles.js';
import { isNoWorse } from '../../objective/ranking.js';
import type { PlannedDispatch } from '../../solution/dispatch.js';
import { firstLot, firstRoom, useOf } from '../../solution/timing.js';
import { rewrite } from './removal.js';
import type { RoutedSolution } from './routed-solution.js';
import { type Consignment, type Handling, isTrip } from './stop.js';
import type { Route, Trip, TripHandle } from './trip.js';
import { peersOf, reversed, shiftHandovers } from './trip-moves.js';

/** Moves what has not been published to where it delivers sooner, as far as that makes no measure worse. */
export function hasten(solution: RoutedSolution): void {
  const peers = peersOf(solution.network.vehicles);
  const handles = solution.routes
    .flatMap(({ trips }) => trips)
    .filter(({ handle, leftover }) => !handle.previous && !leftover);
  const dispatches = [...solution.onBoard.keys()].filter(({ previous }) => !previous);
  const steps = [
    ...dispatches.map((dispatch) => ({
      at: dispatch.depart,
      take: () => attempt(solution, () => leaveSooner(solution, dispatch), 1),
    })),
    ...handles.map(({ handle, depart }) => ({ at: depart[0], take: () => hastenTrip(solution, handle, peers) })),
  ];
  for (const { take } of steps.sort((a, b) => a.at - b.at)) take();
}

function hastenTrip(solution: RoutedSolution, handle: TripHandle, peers: Vehicle[][]): void {
  const moves = [
    (trip: Trip) => drawSooner(solution, trip),
    (trip: Trip) => shiftHandovers(solution, trip, 0),
    (trip: Trip) => takeIdleVehicle(solution, trip, peers[trip.vehicle.index]),
  ];
  for (const move of moves) attempt(solution, () => !!handle.trip && move(handle.trip), 1e-6);
  attempt(solution, () => !!handle.trip && reversed(solution, handle.trip, 1, Infinity), -1e-6);
}

/** Keeps a change that leaves the published trips as they are, and adds less than `leeway` to the trips' waiting. */
function attempt(solution: RoutedSolution, change: () => boolean, leeway: number): void {
  const [{ mark, measures, excess }, before] = [solution, solution.routes.slice()];
  const rise = (amountOf: (trip: Trip) => number) => {
    const on = ({ trips }: Route) => sumOf(trips, amountOf);
    return sumOf(solution.routes.entries(), ([vehicle, route]) =>
      route === before[vehicle] ? 0 : on(route) - on(before[vehicle]),
    );
  };
  const isKept =
    change() &&
    solution.excess <= excess &&
    isNoWorse(solution.measures, measures) &&
    rise(({ changes }) => -Number(changes < 0)) <= 0 &&
    rise(({ stops, arrive }) =>
      stops.reduce((sum, { urgency }, turn) => sum + (urgency && urgency * arrive[turn]), 0),
    ) < leeway;
  if (!isKept) solution.undo(mark);
  solution.commit();
}

/** Gives a trip that waits for its vehicle to the first one that is idle for long enough. */
function takeIdleVehicle(solution: RoutedSolution, trip: Trip, peers: readonly Vehicle[]): boolean {
  const [own, ready] = [trip.vehicle, trip.stops[0].earliestDeparture];
  const ours = solution.routes[own.index].trips;
  let best = { start: Math.min(trip.start, trip.depart[0]), vehicle: own, place: -1 };
  for (const vehicle of ready < best.start ? peers : []) {
    const { trips } = solution.routes[vehicle.index];
    if (vehicle.position && (!trips.length || trips[0].handle.isStranded)) continue;
    for (let place = vehicle.position ? 1 : 0; place <= trips.length; place++) {
      const free = Math.max(ready, place ? trips[place - 1].end.free : 0);
      const start = vehicle.available?.nextRun(free, 1) ?? free;
      if (start >= best.start) break;
      if (place === trips.length || start + trip.busy + vehicle.standing <= trips[place].depart[0])
        best = { start, vehicle, place };
    }
  }
  const { vehicle, place } = best;
  return (
    place >= 0 &&
    solution.setTrips(own, ours.toSpliced(ours.indexOf(trip), 1)) &&
    solution.setTrips(vehicle, solution.routes[vehicle.index].trips.toSpliced(place, 0, trip))
  );
}

/** Loads a trip from stock that is there sooner. */
function drawSooner(solution: RoutedSolution, { stops, handle }: Trip): boolean {
  const cargo = stops.flatMap(({ pickups }) => pickups.map(({ consignment }) => consignment));
  const renewed = new Map<Consignment, Consignment>();
  for (const old of cargo.filter(({ legs, holdings }) => legs[0] === handle && !holdings.length)) {
    const lot = firstLot(solution, old.lot, old.size.units);
    if (lot !== old.lot) renewed.set(old, renew(solution, old, { lot }));
  }
  return (
    renewed.size > 0 &&
    rehandle(solution, renewed, (own, isPickup, trip) => (isPickup && trip === handle ? { from: own.lot.from } : {}))
  );
}

/** Sends a dispatch of shuttles or hired vehicles as soon as its cargo and its vehicles are there. */
function leaveSooner(solution: RoutedSolution, dispatch: PlannedDispatch): boolean {
  const { capacities } = solution;
  const { lane } = dispatch;
  const cargo = solution.onBoard.get(dispatch)?.slice() ?? [];
  if (!cargo.length || cargo.some(({ holdings }) => holdings.length)) return false;
  const placeIn = ({ legs }: Consignment, { depart }: Departure) =>
    legs.findIndex((leg) => !isTrip(leg) && leg.lane === lane && leg.depart === depart);
  let [ready, serves] = [0, Infinity];
  for (const one of cargo) {
    const place = placeIn(one, dispatch);
    const use = place === one.legs.length - 1 ? useOf(one.allotments) : { opens: 0, serves: 0 };
    ready = Math.max(
      ready,
      place ? arrivalBy(one, one.legs[place - 1]) : firstLot(solution, one.lot, one.size.units).from,
      use.opens - lane.travel,
    );
    serves = Math.min(serves, use.serves);
  }
  capacities.take(lane, dispatch.depart, { holds: -dispatch.holds, vehicles: -dispatch.vehicles });
  const depart = firstRoom(capacities, lane, dispatch, Math.max(ready, serves - lane.travel), dispatch.depart);
  capacities.take(lane, dispatch.depart, dispatch);
  if (depart >= dispatch.depart || solution.dispatchOn(lane, depart)?.previous) return false;
  const [leg, renewed] = [{ lane, depart }, new Map<Consignment, Consignment>()];
  for (const old of cargo) {
    const place = placeIn(old, dispatch);
    const lot = !place && old.lot.from > depart ? firstLot(solution, old.lot, old.size.units) : old.lot;
    if (!place && lot.from > depart) return false;
    const at = place === old.legs.length - 1 && !old.requirement ? arrivalOf(leg) : old.at;
    renewed.set(old, renew(solution, old, { lot, legs: old.legs.with(place, leg), at }));
  }
  return rehandle(solution, renewed, (own, isPickup, trip) => {
    const place = placeIn(own, leg);
    if (isPickup) return own.legs[place + 1] === trip ? { from: arrivalOf(leg) } : {};
    return own.legs[place - 1] === trip ? { until: depart } : {};
  });
}

function arrivalBy(consignment: Consignment, leg: Departure | TripHandle): number {
  if (!isTrip(leg)) return arrivalOf(leg);
  return (
    leg.trip?.arrive[leg.trip.stops.findIndex(({ drops }) => drops.some((one) => one.consignment === consignment))] ??
    Infinity
  );
}

function renew(solution: RoutedSolution, old: Consignment, changes: Partial<Consignment>): Consignment {
  const consignment = { ...old, ...changes, position: -1 };
  solution.toggle(old);
  solution.toggle(consignment);
  return consignment;
}

/** Puts renewed consignments in their trips' stops, with new times for some of their pickups and drops. */
function rehandle(
  solution: RoutedSolution,
  renewed: ReadonlyMap<Consignment, Consignment>,
  timesOf: (consignment: Consignment, isPickup: boolean, trip: TripHandle) => Partial<Handling>,
): boolean {
  return rewrite(
    solution,
    new Set([...renewed.keys()].flatMap(({ legs }) => legs.filter(isTrip))),
    ({ stops, handle }) => {
      const all = (handlings: readonly Handling[], isPickup: boolean) =>
        handlings.map((handling) => {
          const consignment = renewed.get(handling.consignment);
          return consignment ? { ...handling, consignment, ...timesOf(consignment, isPickup, handle) } : handling;
        });
      return stops.map((stop) => stop.with(all(stop.drops, false), all(stop.pickups, true)));
    },
  );
}
