import { attributionOf, eventKey, type Flag, issueNumber, type LifelineEvent, outlineOf } from '#domain';
import { isAboutDispatch, isOnWholeTrip, type Meaning } from './fold-dispatches.js';
import { type DispatchEvent, reportIn } from './fold-reports.js';
import { ReportedVehicles } from './interpret-vehicles.js';
import type { Operation, Progress } from './operation.js';
import { arrivedLegs, legsOfTrip, orderedLegs } from './whole-trip.js';

const NOT_FOUND = 'no recent plan has it';

/** Reads new orders and reports against the plan in force, and notes those that can have no effect. */
export function interpret(operation: Operation, fresh: readonly LifelineEvent[]): Pick<Progress, 'meanings' | 'notes'> {
  const { progress, news } = operation;
  const events = fresh.filter(isAboutDispatch);
  if (!events.length) return {};
  const departed = new Set(progress.departed.map(({ dispatch }) => dispatch.id));
  const unreleased = new Map(
    [...(progress.withdrawn ?? []), ...progress.future.dispatches].map((one) => [one.id, one]),
  );
  const added = new Set(
    [...news, ...fresh].flatMap(({ type, data }) => (type === 'lifeline.dispatch.added' ? [data.dispatch] : [])),
  );
  const meanings: Record<string, Meaning | null> = { ...progress.meanings };
  let notes = progress.notes ?? [];

  const vehicles = new ReportedVehicles(operation, events, added);

  /** Gives what a report means, or why it can have no effect. */
  const readReport = (event: DispatchEvent): Meaning | string | undefined => {
    const { holder, vehicle, others } = vehicles.find(event);
    if (!holder) return others.length ? `it has no vehicle ${vehicle}, only ${others.join(', ')}` : NOT_FOUND;
    const leavesNow = (other: DispatchEvent) => {
      const found = other.type === 'lifeline.dispatch.departed' ? vehicles.find(other) : undefined;
      return found?.holder === holder && (found.vehicle ?? vehicle) === vehicle;
    };
    const isAhead = !departed.has(holder.id) && Date.parse(event.time) < Date.parse(holder.depart);
    if (event.type === 'lifeline.dispatch.delayed' && isAhead && !events.some(leavesNow))
      return 'it has not left yet; pin it with a later departure instead';
    if (isOnWholeTrip(event)) {
      const trip = legsOfTrip(operation, holder.id, vehicle);
      const legs = trip.length ? trip : [holder];
      const arrivals = arrivedLegs(operation, legs, reportIn(event)?.fate?.at ?? Date.parse(event.time));
      if (vehicle === undefined) return { legs: arrivals };
      return { legs: arrivals.map((leg, turn) => ({ ...leg, split: vehicles.split(legs[turn], vehicle) })) };
    }
    if (vehicle !== undefined) return { split: vehicles.split(holder, vehicle) };
    const splits = vehicles.splitForReceipt(event, holder);
    return splits.length ? { splits } : undefined;
  };

  /** The same for an order. */
  const readOrder = (event: DispatchEvent): Meaning | string | undefined => {
    const { type, data } = event;
    const planned = unreleased.get(data.dispatch);
    const trip = isOnWholeTrip(event) ? legsOfTrip(operation, data.dispatch) : [];
    // Only some of the legs that the dispatcher saw may be left, and the trip is then no longer theirs to order.
    const isReplanned =
      isOnWholeTrip(event) && !trip.length && planned?.manifests?.some((own) => own.trip !== undefined);
    if (isReplanned && type !== 'lifeline.dispatch.unpinned') return 'its trip has been planned again since';
    const ahead = trip.filter(({ id }) => !departed.has(id));
    if (ahead.length) return { legs: orderedLegs(ahead) };
    if (departed.has(data.dispatch)) return 'it has already left';
    if (planned) return outlineOf(planned);
    const inFull = ['link', 'fleet', 'depart', 'load'].every((field) => field in data);
    const wasIssued = (issueNumber(data.dispatch) ?? Infinity) <= progress.issuedIds;
    const isKnown = added.has(data.dispatch) || (wasIssued && (inFull || type === 'lifeline.dispatch.unpinned'));
    return isKnown ? undefined : NOT_FOUND;
  };

  for (const event of events) {
    const meaning = (reportIn(event) ? readReport : readOrder)(event);
    if (typeof meaning === 'string') {
      meanings[eventKey(event)] = null;
      notes = [...notes, noteOn(event, meaning)];
      continue;
    }
    if (meaning) meanings[eventKey(event)] = meaning;
    if (reportIn(event)) continue;
    const ordered = new Set([event.data, ...(meaning?.legs ?? [])].map(({ dispatch }) => dispatch));
    notes = notes.filter((note) => note.kind !== 'pin-broken' || !ordered.has(note.dispatch ?? ''));
  }
  return { meanings, notes };
}

function noteOn(event: DispatchEvent, objection: string): Flag {
  const { author, time } = attributionOf(event);
  const { dispatch } = event.data;
  const verb = event.type.slice('lifeline.dispatch.'.length);
  const said = reportIn(event) ? `reported dispatch ${dispatch} ${verb}` : `${verb} dispatch ${dispatch}`;
  return { kind: 'not-applied', dispatch, at: time, message: `${author} ${said}, to no effect: ${objection}` };
}
