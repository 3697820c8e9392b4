import type { Dispatch } from '#domain';

import { arrivalOf, type Flows } from '../../network/types.js';
import { allocate, unitsFor } from '../../solution/allocation.js';
import { book, bookTogether, type BookingRequest } from './booking.js';
import { itinerariesOf } from './itineraries.js';
import { isRide, type Label, labelOf } from './query.js';

import { rewrite } from './removal.js';
import type { RoutedSolution } from './routed-solution.js';
import { type Placement, Skeleton } from './skeleton.js';
import type { Size } from './stop.js';
import { type TracedParcel, Tracing } from './tracing.js';

/** A plan to start from: the dispatches of routed fleets, and the flows of the rest. */
export interface EarlierPlan {
  dispatches: readonly Dispatch[];
  flows: Flows;
  /** Whether people have been told of it, so that changes have a price. */
  isPublished: boolean;
}

/** Fills an empty solution with what is still possible of a plan. `sizes` are by unit. */
export function resume(solution: RoutedSolution, plan: EarlierPlan, sizes: Size[]): Skeleton {
  const { scheduler, mark } = solution;
  scheduler.unloadsLeftover = false;
  let skeleton = rebuild(solution, plan, sizes);
  scheduler.unloadsLeftover = true;
  const fixed = () => solution.routes.flatMap(({ trips }) => trips.filter(({ leftover }) => leftover));
  // What really is left over may have to wait for a place to open, and then hold up a transfer or a pin.
  if (!rewrite(solution, new Set(fixed().map(({ handle }) => handle)), ({ stops }) => stops)) {
    solution.undo(mark);
    skeleton = rebuild(solution, plan, sizes);
  }
  // A trip that has been held up may still make its stops.
  for (const { handle, vehicle, end } of fixed())
    handle.endsBy &&= Math.max(1, end.arrive, (vehicle.position?.trip?.left ?? 0) + vehicle.maxPeriods);
  solution.commit();
  return skeleton;
}

function rebuild(solution: RoutedSolution, { dispatches, flows, isPublished }: EarlierPlan, sizes: Size[]): Skeleton {
  const { network, ranking } = solution;
  const itineraries = itinerariesOf(network, dispatches);
  const skeleton = new Skeleton(solution, isPublished);
  for (const own of itineraries) skeleton.add(own);
  const { traced } = new Tracing(network, itineraries.flat(), flows);
  const isPlaced = ({ legs }: TracedParcel) =>
    legs.every((leg) => 'lane' in leg || (skeleton.placement.has(leg.pickup) && skeleton.placement.has(leg.drop)));
  const [forPins, delivered] = [true, false].map((kind) =>
    traced.filter((one) => !!one.requirement === kind && isPlaced(one)),
  );
  const allotments = allocate(network, delivered, ranking.strict);
  const orders = [
    ...forPins.map((parcel) => ({ parcel, allotments: [], quantity: parcel.quantity })),
    ...delivered.map((parcel, turn) => ({
      parcel,
      allotments: allotments[turn],
      quantity: unitsFor(network, parcel, allotments[turn]),
    })),
  ];
  // Cargo that clears a store makes room for the rest.
  const clears = ({ lot }: TracedParcel) => Number(lot.landed || lot.aboard !== undefined);
  const wanted = orders.filter(({ quantity }) => quantity).sort((a, b) => clears(b.parcel) - clears(a.parcel));
  const orderOf = ({ parcel, allotments, quantity }: (typeof orders)[number]): BookingRequest => ({
    end: chainOf(parcel, skeleton.placement, quantity),
    quantity,
    each: sizes[parcel.lot.unit],
    allotments,
    requirement: parcel.requirement,
    handover: 1,
    isJustInTime: false,
    takesLatestLot: false,
  });
  const { mark } = solution;
  const isOnTime = ({ parcel }: (typeof orders)[number]) =>
    parcel.legs.every((leg) => 'lane' in leg || skeleton.placement.get(leg.pickup)?.isAsPlanned);
  const together = new Map(wanted.filter(isOnTime).map((one) => [one, orderOf(one)]));
  const refused = bookTogether(solution, [...together.values()]);
  if (!refused) solution.undo(mark);
  const left = new Set(refused ?? together.values());
  for (const one of wanted) {
    const tried = together.get(one);
    if (tried && !left.has(tried)) continue;
    const [{ mark }, order] = [solution, orderOf(one)];
    if (hasRoom(order) && book(solution, order)) continue;
    solution.undo(mark);
    skeleton.isDamaged = true;
  }
  return skeleton;
}

/** The labels along a parcel's way, with the times that its trips have now. */
function chainOf({ lot, legs, at }: TracedParcel, placement: Placement, quantity: number): Label {
  let label = labelOf(lot, quantity, legs.length ? lot.from : at);
  const goOn = (leg: Label['leg'], depart: number, node: number, ready: number) =>
    (label = { node, ready, price: 0, quantity, lot, leg, depart, parent: label, isNew: false });
  for (const leg of legs) {
    if ('lane' in leg) {
      goOn(leg, leg.depart, leg.lane.to, arrivalOf(leg));
      continue;
    }
    const [pickup, drop] = [placement.get(leg.pickup), placement.get(leg.drop)];
    const trip = pickup?.handle.trip;
    if (!trip || !drop) throw new Error('a parcel rides on a trip that the solution lacks');
    const { vehicle, router, handle, stops } = trip;
    const ride = { vehicle, router, handle, place: -1, stops, pickup: pickup.stop, drop: drop.stop };
    goOn(ride, trip.depart[pickup.stop], leg.drop.node, Math.max(0, trip.arrive[drop.stop]));
  }
  return label;
}

/** A leg may hold more than it did, where cargo that was to come off before it now stays aboard. */
function hasRoom({ end, each, quantity }: BookingRequest): boolean {
  for (let label = end; label.leg && label.parent; label = label.parent) {
    const { leg, parent, lot } = label;
    if (!isRide(leg) || (lot.aboard !== undefined && !parent.leg)) continue;
    for (let turn = leg.pickup; turn < leg.drop; turn++)
      if ((leg.handle?.trip?.roomAfter(turn, each) ?? 0) < quantity) return false;
  }
  return true;
}
