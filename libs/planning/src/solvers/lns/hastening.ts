import { sumOf } from '#collections';
import { dot } from '../../loading/hold.js';
import { arrivalOf, type Departure, type Lane } from '../../network/types.js';
import { isNoWorse, type Ranking } from '../../objective/ranking.js';
import type { Booking, PlannedDispatch } from '../../solution/dispatch.js';
import { Solution } from '../../solution/solution.js';
import { firstLot, firstRoom, useOf } from '../../solution/timing.js';

// How many departures are tried for a dispatch, and how many dispatches may move as one.
const [MOST_TRIES, MOST_TOGETHER] = [4, 8];

/** Of the plans that are as good in every measure, one that delivers sooner. Published dispatches stay as they are. */
export function hastened(ranking: Ranking, bookings: readonly Booking[]): Solution {
  const solution = new Solution(ranking);
  solution.replaceWith(bookings);
  for (const booking of solution.bookings.slice()) {
    const ready = booking.legs.at(-1)?.arrive ?? firstLot(solution, booking.lot, booking.quantity).from;
    if (booking.allotments.length && booking.at > Math.max(ready, useOf(booking.allotments).serves))
      move(solution, [booking], (leg) => leg);
  }
  leaveSooner(solution);
  for (const booking of solution.bookings.slice()) rideSooner(solution, booking);
  leaveSooner(solution);
  return solution;
}

function leaveSooner(solution: Solution): void {
  for (const dispatch of solution.dispatchesOn.flat().sort((a, b) => a.depart - b.depart))
    if (dispatch.previous) moveAlone(solution, dispatch, addedTo(dispatch));
    else if (dispatch.units && !moveAlone(solution, dispatch, dispatch.bookings.slice()))
      moveTogether(solution, dispatch);
}

/** The shipments without which a published dispatch would be as it was, if there are such. */
function addedTo({ load, previous = [], bookings, differences }: PlannedDispatch): Booking[] {
  if (!differences) return [];
  const extra = load.map((count, unit) => count - previous[unit]);
  const added = bookings
    .toReversed()
    .filter(({ lot, quantity }) => quantity <= extra[lot.unit] && (extra[lot.unit] -= quantity) >= 0);
  return extra.some(Boolean) ? [] : added;
}

/** Moves shipments of a dispatch to the first departure that they can have, with its own fleet or with another between the same nodes. */
function moveAlone(solution: Solution, dispatch: PlannedDispatch, bookings: Booking[]): boolean {
  const { capacities, network } = solution;
  const { lane: own, depart } = dispatch;
  let [ready, opens, serves] = [0, 0, Infinity];
  for (const booking of bookings) {
    const use = dispatch === booking.legs.at(-1) ? useOf(booking.allotments) : { opens: 0, serves: 0 };
    ready = Math.max(ready, readyFor(solution, booking, dispatch));
    [opens, serves] = [Math.max(opens, use.opens), Math.min(serves, use.serves)];
  }
  const soonest = Math.max(opens, serves);
  if (soonest >= dispatch.arrive) return false;
  const load = own.rig.noCargo.load.slice();
  for (const { lot, quantity } of bookings) load[lot.unit] += quantity;
  const units = sumOf(load, Number);
  const footprintOn = ({ rig }: Lane) =>
    rig === own.rig && units === dispatch.units ? dispatch : rig.footprint(load, units);
  const priceOn = (lane: Lane) => {
    const [{ holds, vehicles }, { tariff }] = [footprintOn(lane), lane];
    return tariff.perDispatch + tariff.perVehicle * vehicles + tariff.perHold * holds + dot(load, tariff.perUnit);
  };
  const lanes = network.lanesInto[own.to].filter(
    (lane) =>
      lane.from === own.from &&
      ready + lane.travel < dispatch.arrive &&
      load.every((count, unit) => !count || lane.rig.carries(unit)) &&
      priceOn(lane) <= priceOn(own),
  );
  if (!lanes.length) return false;
  const options: Departure[] = [];
  const { holds, vehicles } = footprintOn(own);
  capacities.take(own, depart, { holds: -holds, vehicles: -vehicles });
  for (const lane of lanes) {
    const until = dispatch.arrive - lane.travel;
    for (let from = Math.max(ready, soonest - lane.travel), tried = 0; tried < MOST_TRIES; from++, tried++) {
      from = firstRoom(capacities, lane, footprintOn(lane), from, until);
      if (from < until) options.push({ lane, depart: from });
    }
  }
  capacities.take(own, depart, { holds, vehicles });
  return options
    .sort((a, b) => arrivalOf(a) - arrivalOf(b) || Number(b.lane === own) - Number(a.lane === own))
    .slice(0, MOST_TRIES)
    .some((option) => move(solution, bookings, (leg) => (leg === dispatch ? option : leg)));
}

/** Where waiting at a hub has a price or a limit, the dispatches that meet there can only leave sooner together. */
function moveTogether(solution: Solution, first: PlannedDispatch): void {
  if (solution.stores.isFree[first.lane.to]) return;
  const [group, bookings] = [new Set([first]), new Set<Booking>()];
  for (const dispatch of group) {
    if (dispatch.previous || dispatch.depart < first.depart || group.size > MOST_TOGETHER) return;
    for (const booking of dispatch.bookings) for (const leg of bookings.add(booking) && booking.legs) group.add(leg);
  }
  let [slack, gain] = [Infinity, 0];
  for (const booking of bookings) {
    const { opens, serves } = useOf(booking.allotments);
    slack = Math.min(slack, booking.legs[0].depart - readyFor(solution, booking, booking.legs[0]), booking.at - opens);
    gain = Math.max(gain, booking.at - serves);
  }
  for (let by = group.size > 1 ? Math.min(slack, gain) : 0; by > 0; by = Math.floor(0.8 * by)) {
    const periods = by;
    if (move(solution, [...bookings], ({ lane, depart }) => ({ lane, depart: depart - periods }))) return;
  }
}

/** On the spare room of an earlier dispatch, for its last leg. */
function rideSooner(solution: Solution, booking: Booking): void {
  const own = booking.legs.at(-1);
  if (!own || own.previous) return;
  const { lane } = own;
  const dispatches = solution.dispatchesOn[lane.index];
  const from = Math.max(readyFor(solution, booking, own), useOf(booking.allotments).serves - lane.travel);
  for (
    let turn = solution.firstFrom(lane, from);
    turn < dispatches.length && dispatches[turn].depart < own.depart;
    turn++
  ) {
    const other = dispatches[turn];
    if (other.units && lane.rig.mostRoom(other, booking.lot.unit, other.holds, other.vehicles) >= booking.quantity)
      return void move(solution, [booking], (leg) => (leg === own ? other : leg));
  }
}

function readyFor(solution: Solution, { lot, legs, quantity }: Booking, leg: PlannedDispatch): number {
  const place = legs.indexOf(leg);
  return place ? legs[place - 1].arrive : firstLot(solution, lot, quantity).from;
}

/** Gives some shipments other legs and opens them on arrival, unless that makes anything worse. */
function move(solution: Solution, bookings: readonly Booking[], replace: (leg: PlannedDispatch) => Departure): boolean {
  const { mark, measures, excess, vehicles } = solution;
  const isOpen = ({ lane, depart }: Departure) =>
    lane.open.at(depart) > 0 && !solution.dispatchOn(lane, depart)?.previous;
  const fits = bookings.every((booking) => {
    const { node, quantity, allotments } = booking;
    const legs = booking.legs.map(replace);
    const lot =
      booking.lot.from <= (legs.at(0)?.depart ?? -1) ? booking.lot : firstLot(solution, booking.lot, quantity);
    if (
      lot.from > (legs.at(0)?.depart ?? Infinity) ||
      !legs.every((leg, turn) => leg === booking.legs[turn] || isOpen(leg))
    )
      return false;
    const at = Math.max(legs.length ? arrivalOf(legs[legs.length - 1]) : lot.from, useOf(allotments).opens);
    solution.cancel(booking);
    return solution.book({ lot, legs, node, at }, quantity, allotments);
  });
  const isKept =
    fits && solution.excess <= excess && solution.vehicles <= vehicles && isNoWorse(solution.measures, measures);
  if (!isKept) solution.undo(mark);
  solution.commit();
  return isKept;
}
