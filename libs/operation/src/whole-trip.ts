import { Calendar, type Dispatch, formatTime, hasDeparted, outlineOf } from '#domain';
import type { LegMeaning } from './fold-dispatches.js';
import { dispatchesOf, type Operation } from './operation.js';

/** Whether two dispatches are legs of one trip. */
function onSameTrip(one: Dispatch, other: Dispatch): boolean {
  const trips = one.fleet === other.fleet ? (one.manifests?.flatMap(({ trip }) => trip ?? []) ?? []) : [];
  return one.id === other.id || !!other.manifests?.some(({ trip }) => trip !== undefined && trips.includes(trip));
}

/**
 * The legs that the plan in force has for the trip of a dispatch, or of one of its vehicles, in order. None if it no
 * longer holds that dispatch.
 */
export function legsOfTrip(operation: Operation, id: string, vehicle?: string): Dispatch[] {
  const dispatches = dispatchesOf(operation);
  const named = dispatches.find((dispatch) => dispatch.id === id);
  const manifests = named?.manifests?.filter((own) => own.vehicle === (vehicle ?? own.vehicle));
  const legs = named ? dispatches.filter((dispatch) => onSameTrip({ ...named, manifests }, dispatch)) : [];
  return legs.sort((a, b) => Date.parse(a.depart) - Date.parse(b.depart));
}

export function orderedLegs(legs: readonly Dispatch[]): LegMeaning[] {
  return legs.map((leg) => ({ dispatch: leg.id, ...outlineOf(leg) }));
}

/** A trip ended at a time. Its earlier legs arrived as planned, or soon enough to leave each later one a period. */
export function arrivedLegs({ scenario }: Operation, legs: readonly Dispatch[], ended: number): LegMeaning[] {
  const calendar = new Calendar(scenario.time);
  // A leg that has not left comes after those that have, even if the report leaves no time for it.
  const lastLeft = legs.findLast(hasDeparted)?.depart;
  const soonest = lastLeft ? calendar.roundUp(lastLeft) + 2 : 0;
  let latest = ended;
  const arrivals = legs.toReversed().map((leg, turn) => {
    const arrived = turn && leg.arrive ? Math.min(latest, Date.parse(leg.arrive)) : latest;
    latest = calendar.startOf(calendar.roundUp(arrived) - 1);
    const isTooSoon = !hasDeparted(leg) && calendar.roundUp(arrived) < soonest;
    return { dispatch: leg.id, arrived: isTooSoon ? calendar.format(soonest) : formatTime(arrived) };
  });
  return arrivals.reverse();
}
