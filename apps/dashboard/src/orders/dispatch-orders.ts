import type { Dispatch, Load } from '#domain';
import { isEmptyLoad } from '../model/loads.js';
import type { Snapshot } from '../model/snapshot.js';
import { when } from '../model/times.js';
import { summaryOf, tripName } from '../model/trip-words.js';
import { isTour, legsToLeave, type Trip } from '../model/trips.js';
import { fleetField } from './network-orders.js';
import { choice, type Data, type Field, leading, named, type OrderSpec, pick, randomId, states } from './order.js';

const MOST_DEPARTURES = 200;

/** All of it is sent, so that what the officer saw is what holds, even if a new version came meanwhile. */
export const asSeen = ({ id, link, fleet, depart, container, load }: Dispatch) => ({
  dispatch: id,
  link,
  fleet,
  depart,
  container,
  ...(!isEmptyLoad(load) && { load }),
});

const firstAhead = (trip: Trip) => (legsToLeave(trip).at(0) ?? trip.legs[0]).dispatch;
const subjectOf = (trip: Trip) => ({ dispatch: firstAhead(trip).id, ...(isTour(trip) && { wholeTrip: true }) });
const pinOf = (trip: Trip) => (isTour(trip) ? subjectOf(trip) : asSeen(firstAhead(trip)));

export const countOf = (load: Load, unit: string) => (Object.hasOwn(load, unit) ? load[unit] : 0);

export const loadFields = (units: Iterable<string>, load: Load = {}): Field[] =>
  [...units].map((unit) => ({
    name: `load.${unit}`,
    label: unit,
    kind: 'count',
    optional: true,
    initial: countOf(load, unit) || undefined,
  }));

export const pin = (snapshot: Snapshot, trip: Trip): OrderSpec => ({
  title: `Pin ${tripName(trip)}`,
  note: `${summaryOf(snapshot, trip)} Later plans will keep it as it is.`,
  verb: 'Pin',
  quick: true,
  statements: states('lifeline.dispatch.pinned', pinOf(trip)),
});

export const confirm = (snapshot: Snapshot, trips: Trip[]): OrderSpec => ({
  title: `Confirm ${trips.length > 1 ? `${trips.length} ${trips.some(isTour) ? 'trips' : 'dispatches'}` : tripName(trips[0])}`,
  note: trips.length > 1 ? 'Each is pinned, and released at its time.' : summaryOf(snapshot, trips[0]),
  verb: 'Confirm',
  quick: trips.length === 1,
  statements: () => trips.map((trip) => ({ type: 'lifeline.dispatch.confirmed', data: pinOf(trip) })),
});

const lift = (name: string, subjects: Data[]): OrderSpec => ({
  title: `Lift the order on ${name}`,
  note: 'The planner is free to decide on it again.',
  verb: 'Lift the order',
  quick: true,
  statements: () => subjects.map((data) => ({ type: 'lifeline.dispatch.unpinned', data })),
});

export const unpin = (...dispatches: string[]) =>
  lift(
    `dispatch ${dispatches.join(', ')}`,
    dispatches.map((dispatch) => ({ dispatch })),
  );

export const unpinAll = (trip: Trip) => lift(tripName(trip), [subjectOf(trip)]);

export const reject = (snapshot: Snapshot, trip: Trip): OrderSpec => ({
  title: `Reject ${tripName(trip)}`,
  note: summaryOf(snapshot, trip),
  verb: 'Reject',
  fields: () => [
    {
      name: 'until',
      label: `Keep this fleet off ${isTour(trip) ? "the trip's links" : 'the link'} until`,
      ahead: true,
      kind: 'time',
      optional: true,
      hint: 'Leave empty to rule out this departure only.',
    },
  ],
  statements: states('lifeline.dispatch.rejected', subjectOf(trip)),
});

/** A choice among the period starts that have not passed. Where they are many, it is among those near `initial`. */
export function departureField({ state, end, periodMs }: Snapshot, initial?: number): Field {
  const next = Date.parse(state.nextRelease ?? '');
  const first = Math.max(next, (initial ?? next) - (MOST_DEPARTURES / 2) * periodMs);
  const departures: [string, string][] = [];
  for (let time = first; time < end && departures.length < MOST_DEPARTURES; time += periodMs)
    departures.push([new Date(time).toISOString(), when(time)]);
  return choice('depart', 'Leaves', departures, initial === undefined ? undefined : new Date(initial).toISOString());
}

export function addDispatch(snapshot: Snapshot): OrderSpec {
  const { links, fleets } = snapshot;
  const dispatch = `own-${randomId(3)}`;
  const fieldsFor = (fleet: string): Field[] => {
    const type = snapshot.vehicleType(fleet);
    const { base, movement } = fleets.get(fleet) ?? {};
    const roams = movement === 'tour' || movement === 'free';
    const own = [...links.values()].filter(({ from, mode }) => (roams || from === base) && mode === type?.mode);
    const containers = Object.keys(type?.carries ?? {});
    const routes = named(
      own.map(({ id }) => id),
      snapshot.routeName,
    );
    return [
      pick('link', 'Link', routes),
      departureField(snapshot),
      ...(containers.length > 1 ? [choice('container', 'Container', named(containers))] : []),
      ...loadFields(snapshot.units.keys()),
    ];
  };
  return {
    title: 'Add a dispatch',
    note: 'Say how many of each load unit it carries. The number of vehicles follows from that.',
    verb: 'Add the dispatch',
    fields: (entries) => leading(fleetField(snapshot), entries, fieldsFor),
    statements: states('lifeline.dispatch.added', { dispatch, load: {} }),
  };
}

export const setApproval = (required: boolean): OrderSpec => ({
  title: `Turn approval mode ${required ? 'on' : 'off'}`,
  note: required
    ? 'Nothing will be released until a dispatcher confirms it. What is not confirmed in time is planned again for later.'
    : 'Dispatches will be released at their time, confirmed or not.',
  verb: `Turn it ${required ? 'on' : 'off'}`,
  statements: states('lifeline.approval.changed', { required }),
});
