import type { Departure } from '../../network/types.js';
import type { Booking, PlannedDispatch } from '../../solution/dispatch.js';
import { bookWhatFits } from '../../solution/fitting.js';
import type { Solution } from '../../solution/solution.js';
import { firstRoom } from '../../solution/timing.js';

/** Books cancelled shipments again with one of their legs replaced, as far as they can follow. Returns whether all could. */
export function rebook(
  solution: Solution,
  bookings: readonly Booking[],
  from: PlannedDispatch,
  to: Departure,
): boolean {
  const arrive = to.depart + to.lane.travel;
  let all = true;
  for (const { lot, legs, node, at, quantity, allotments } of bookings) {
    const leg = legs.indexOf(from);
    const isLast = leg === legs.length - 1;
    const lead = allotments.at(0)?.claim;
    const isReady = to.depart >= (leg ? legs[leg - 1].arrive : lot.from);
    const connects = isLast ? arrive >= (lead?.earliest ?? Infinity) : arrive <= legs[leg + 1].depart;
    const route = { lot, legs: (legs as readonly Departure[]).with(leg, to), node, at: isLast ? arrive : at };
    if (!isReady || !connects || bookWhatFits(solution, route, quantity, lead)?.quantity !== quantity) all = false;
  }
  return all;
}

/** Lets every dispatch leave as soon as its cargo and its vehicles are there. That takes up a coarse grid's slack. */
export function shiftLeft(solution: Solution): void {
  const dispatches = solution.dispatchesOn.flat().sort((a, b) => a.depart - b.depart);
  for (const dispatch of dispatches) {
    const { lane } = dispatch;
    const bookings = dispatch.bookings.slice();
    let ready = 0;
    for (const { lot, legs, allotments } of bookings) {
      const leg = legs.indexOf(dispatch);
      ready = Math.max(ready, leg ? legs[leg - 1].arrive : lot.from);
      if (leg === legs.length - 1)
        for (const { claim } of allotments) ready = Math.max(ready, claim.earliest - lane.travel);
    }
    if (!bookings.length || ready >= dispatch.depart) continue;
    const { mark, vehicles } = solution;
    const wanted = { holds: 0, vehicles: dispatch.vehicles };
    for (const booking of bookings) solution.cancel(booking);
    const depart = firstRoom(solution.capacities, lane, wanted, ready, dispatch.depart);
    const moved = depart < dispatch.depart && rebook(solution, bookings, dispatch, { lane, depart });
    if (!moved || solution.vehicles > vehicles) solution.undo(mark);
  }
  solution.commit();
}
