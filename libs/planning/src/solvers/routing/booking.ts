import { groupBy } from '#collections';
import type { Requirement } from '../../network/pins/pinned-legs.js';
import { NEVER } from '../../network/timeline.js';
import type { Departure, Lot } from '../../network/types.js';
import type { Allotment } from '../../solution/allocation.js';
import { isRide, type Label, type Ride } from './query.js';
import { rewrite } from './removal.js';
import type { RoutedSolution } from './routed-solution.js';
import type { Consignment, Handling, Holding, Size } from './stop.js';
import { type TripDraft, TripHandle } from './trip.js';

export interface BookingRequest {
  /** The label at the node where the units are wanted. */
  end: Label;
  quantity: number;
  each: Size;
  allotments: readonly Allotment[];
  requirement?: Requirement;
  /** See `RoutingPolicy.handover`. */
  handover: number;
  /** Whether new legs are put off so that their cargo need not wait where storage is limited or dear. */
  isJustInTime: boolean;
  /** Whether the units may come from a later lot than the label's. */
  takesLatestLot: boolean;
}

/** One leg with its expected times, and the periods in which a trip may leave and arrive with the consignment. */
interface Step {
  leg: Departure | Ride;
  isNew: boolean;
  depart: number;
  arrive: number;
  pickup: [from: number, until: number];
  drop: [from: number, until: number];
}

// For how much longer than it is expected to wait cargo has its storage booked, where that is free and plentiful.
const MARGIN_HOURS = 24;

/** A consignment's pickup and drop on one trip. */
interface Carriage {
  ride: Ride;
  handle: TripHandle;
  loading: Handling;
  unloading: Handling;
}

/** Sends units along a chain of labels. Returns the consignment if all is well; if not, the caller must undo. */
export function book(solution: RoutedSolution, order: BookingRequest): Consignment | undefined {
  const { excess } = solution;
  const carriages: Carriage[] = [];
  const consignment = consign(solution, order, carriages);
  if (!consignment) return undefined;
  for (const { ride, handle, loading, unloading } of carriages) {
    const { vehicle, router, pickup, drop, place } = ride;
    const stops = ride.stops.slice();
    stops[pickup] = stops[pickup].with(stops[pickup].drops, [...stops[pickup].pickups, loading]);
    stops[drop] = stops[drop].with([...stops[drop].drops, unloading], stops[drop].pickups);
    const draft = { handle, router, stops };
    const trips: readonly TripDraft[] = solution.routes[vehicle.index].trips;
    const fits = handle.trip
      ? solution.setTrip(handle.trip, draft)
      : solution.setTrips(vehicle, trips.toSpliced(place, 0, draft));
    if (!fits) return undefined;
  }
  return solution.excess <= excess ? consignment : undefined;
}

/**
 * The same for many orders at the stops that their trips have, each of which is then timed only once. Returns the orders
 * that do not fit by themselves; or undefined if the rest do not fit together, and the caller must undo.
 */
export function bookTogether(
  solution: RoutedSolution,
  orders: readonly BookingRequest[],
): BookingRequest[] | undefined {
  const { excess } = solution;
  const carriages: Carriage[] = [];
  const refused = orders.filter((order) => {
    const [{ mark, excess: before }, { length }] = [solution, carriages];
    if (consign(solution, order, carriages) && solution.excess <= before) return false;
    solution.undo(mark);
    carriages.length = length;
    return true;
  });
  const byTrip = groupBy(carriages, ({ handle }) => handle);
  const fits = rewrite(solution, new Set(byTrip.keys()), ({ handle, stops }) => {
    const [drops, pickups] = [stops.map((stop) => stop.drops.slice()), stops.map((stop) => stop.pickups.slice())];
    for (const { ride, loading, unloading } of byTrip.get(handle) ?? []) {
      pickups[ride.pickup].push(loading);
      drops[ride.drop].push(unloading);
    }
    return stops.map((stop, turn) => stop.with(drops[turn], pickups[turn]));
  });
  const isOverloaded = ({ trip }: TripHandle) =>
    trip?.stops.some(({ loads, fixed }, turn) => loads && !fixed?.pin && trip.isOverloaded(turn));
  return fits && solution.excess <= excess && ![...byTrip.keys()].some(isOverloaded) ? refused : undefined;
}

/**
 * Puts a consignment into the solution, and lists what its trips must do for it, last one first. Each transfer gets a
 * fixed time, by which the one vehicle must come and before which the other may not leave, so that every vehicle can be
 * timed by itself.
 */
function consign(solution: RoutedSolution, order: BookingRequest, carriages: Carriage[]): Consignment | undefined {
  const { end, quantity, each, allotments, requirement } = order;
  const steps = stepsOf(end);
  const last = steps.at(-1);
  const earliest = allotments.reduce((latest, { claim }) => Math.max(latest, claim.earliest), 0);
  const holdings: Holding[] = [];
  if (last) last.drop[0] = earliest;
  const waitsForPin = requirement && !requirement.leg;
  if (last && waitsForPin) transfer(solution, order, end.node, last, { depart: requirement.period }, holdings);
  for (let turn = steps.length - 1, label = end; turn > 0 && label.parent; turn--, label = label.parent)
    transfer(solution, order, label.parent.node, steps[turn - 1], steps[turn], holdings);

  const delivered = waitsForPin ? requirement.period : last ? last.arrive : Math.max(end.ready, earliest);
  const drawn = steps.length ? steps[0].depart : delivered;
  const lot = order.takesLatestLot ? latestLot(solution, end.lot, drawn, quantity) : end.lot;
  if (lot.from > drawn && !(steps.length && isRide(steps[0].leg))) return undefined;
  if (last && !isRide(last.leg) && last.arrive < earliest) return undefined;
  if (steps.length) steps[0].pickup[0] = lot.from;
  if (lot.landed && !solution.waitsFreely[lot.node]) {
    const from = Math.max(lot.from, drawn);
    holdings.push({ node: lot.node, from, until: solution.network.periods, quantity: -quantity });
    if (steps.length) steps[0].pickup[1] = from;
  }
  if (steps.some(({ pickup, drop }) => pickup[0] > pickup[1] || drop[0] > drop[1])) return undefined;

  const legs = steps.map(({ leg }) => (isRide(leg) ? (leg.handle ?? new TripHandle()) : leg));
  if (legs.length > 1 && new Set(legs).size < legs.length) return undefined;
  const consignment: Consignment = {
    lot,
    size: { units: quantity, kg: quantity * each.kg, m3: quantity * each.m3, slots: quantity * each.slots },
    legs,
    node: end.node,
    at: last && isRide(last.leg) ? 0 : delivered,
    allotments,
    requirement,
    holdings,
    position: -1,
  };
  solution.toggle(consignment);
  for (let turn = steps.length - 1; turn >= 0; turn--) {
    const [step, handle] = [steps[turn], legs[turn]];
    if (!isRide(step.leg) || !(handle instanceof TripHandle)) continue;
    const isLast = step === last;
    const loading = {
      consignment,
      from: step.pickup[0],
      until: step.pickup[1],
      staysAboard: !turn && lot.aboard !== undefined,
      delivers: false,
    };
    const unloading = {
      consignment,
      from: step.drop[0],
      until: step.drop[1],
      staysAboard: isLast && !!requirement?.leg,
      delivers: isLast,
    };
    carriages.push({ ride: step.leg, handle, loading, unloading });
  }
  return consignment;
}

function stepsOf(end: Label): Step[] {
  const steps: Step[] = [];
  for (let label: Label | undefined = end; label?.leg; label = label.parent)
    steps.push({
      leg: label.leg,
      isNew: label.isNew,
      depart: label.depart,
      arrive: label.ready,
      pickup: [0, NEVER],
      drop: [0, NEVER],
    });
  return steps.reverse();
}

/** Fixes the time of a transfer at a node, and books the storage that it takes. */
function transfer(
  solution: RoutedSolution,
  { quantity, handover, isJustInTime }: BookingRequest,
  node: number,
  first: Step,
  second: Pick<Step, 'depart'> & Partial<Step>,
  holdings: Holding[],
): void {
  const { network, stores, waitsFreely } = solution;
  const taker = second.leg && isRide(second.leg) ? second.leg : undefined;
  const leaves = taker ? Math.max(second.depart, first.arrive) : second.depart;
  if (isJustInTime && first.isNew && !waitsFreely[node]) putOff(solution, first, leaves);
  let time = isRide(first.leg) ? leaves : first.arrive;
  if (taker && isRide(first.leg)) {
    // A time that binds neither vehicle more than it is bound already, if there is one.
    const low = Math.max(first.arrive, Math.min(leaves, taker.stops[taker.pickup].earliestDeparture));
    const high = Math.min(leaves, first.leg.stops[first.leg.drop].latestArrival);
    time = low >= high ? Math.max(high, first.arrive) : Math.round(low + handover * (high - low));
  }
  first.drop[1] = Math.min(time, leaves);
  if (!isRide(first.leg)) first.drop[0] = first.arrive;
  if (second.pickup) second.pickup[0] = time;
  if (waitsFreely[node]) return;

  const { holdingCost, activeCost } = network.sites[node];
  const margin = Math.min(network.periods, leaves + Math.ceil(MARGIN_HOURS / network.periodHours));
  const hasRoom = (stores.room[node]?.least(leaves, margin) ?? Infinity) >= 4 * quantity;
  const until = taker && !holdingCost && !activeCost && hasRoom ? margin : leaves;
  first.drop[0] = first.arrive;
  if (second.pickup) second.pickup[1] = until;
  holdings.push({ node, from: first.arrive, until, quantity });
}

/** Lets a new leg arrive as late as it can, up to a period. */
function putOff({ capacities }: RoutedSolution, step: Step, arrive: number): void {
  const { leg } = step;
  let delay = arrive - step.arrive;
  if (delay <= 0) return;
  if (!isRide(leg)) {
    delay = Math.max(0, capacities.previousDeparture(leg.lane, leg.depart + delay) - leg.depart);
    step.leg = { lane: leg.lane, depart: leg.depart + delay };
  }
  step.depart += delay;
  step.arrive += delay;
}

/** Of the supplies that are there by a period, the latest is of least other use. */
function latestLot({ network, lotLeft }: RoutedSolution, lot: Lot, period: number, quantity: number): Lot {
  if (lot.aboard !== undefined) return lot;
  for (const other of network.lotsAt(lot.node, lot.unit))
    if (other === lot || (other.from <= period && lotLeft[other.index] >= quantity)) return other;
  return lot;
}
