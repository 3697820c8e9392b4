import { groupBy } from '#collections';
import type { Dispatch, Link, Load, Scenario } from '#domain';
import { type Phase, phaseOf } from './dispatches.js';
import { sortedBy } from './lists.js';
import { isEmptyLoad, legsByVehicle, sumOfLoads, loadWithout } from './loads.js';

/** One vehicle's part of a dispatch; for shuttles and hired vehicles, the whole dispatch. */
export interface Leg {
  dispatch: Dispatch;
  from: string;
  to: string;
  /** In epoch milliseconds. A leg with no arrival in sight arrives at infinity. */
  leaves: number;
  arrives: number;
  load: Load;
  /** What is put aboard at its start, and comes off at its end. The rest of `load` rides on, or is lost. */
  loaded: Load;
  unloaded: Load;
  lost: Load;
}

/** What a dispatcher sends off as one: the legs of a `tour` or `free` vehicle, or else a single dispatch. */
export interface Trip {
  id: string;
  /** Unlike `id`, this tells a trip from a dispatch that happens to have its name. */
  key: string;
  fleet: string;
  /** Only on the trip of a `tour` or `free` vehicle. */
  vehicle?: string;
  legs: Leg[];
}

/** A place on a trip, with the leg that reaches it and the one that leaves it. */
export interface Stop {
  place: string;
  before?: Leg;
  after?: Leg;
  unloaded: Load;
  loaded: Load;
}

type Ends = ReadonlyMap<string, Pick<Link, 'from' | 'to'>>;

export const dispatchKey = (id: string) => `dispatch ${id}`;
export const tripKey = (id: string) => `trip ${id}`;

/** A dispatch as it is when nothing stays aboard. */
function plainLeg(dispatch: Dispatch, { from, to }: Pick<Link, 'from' | 'to'>): Leg {
  const { load, depart, arrive, status } = dispatch;
  const lost = status === 'lost' ? load : (dispatch.lost ?? {});
  const [leaves, arrives] = [Date.parse(depart), arrive === null ? Infinity : Date.parse(arrive)];
  const unloaded = sumOfLoads([loadWithout(load, lost), dispatch.found ?? {}]);
  return { dispatch, from, to, leaves, arrives, load, loaded: load, unloaded, lost };
}

/** In order of departure. */
export function tripsOf(scenario: Pick<Scenario, 'fleets'>, links: Ends, dispatches: readonly Dispatch[]): Trip[] {
  const legOf = (dispatch: Dispatch) => plainLeg(dispatch, links.get(dispatch.link) ?? { from: '', to: '' });
  const driven = legsByVehicle(scenario, dispatches).flat();
  const tours = [...groupBy(driven, ({ dispatch, manifest }) => manifest.trip ?? dispatch.id)].map(([id, own]) => ({
    id,
    key: tripKey(id),
    fleet: own[0].dispatch.fleet,
    vehicle: own[0].manifest.vehicle,
    legs: own.map(({ dispatch, manifest: { load }, loaded, brought, unloads }) => ({
      ...legOf(dispatch),
      load,
      loaded,
      unloaded:
        dispatch.status === 'lost' ? {} : sumOfLoads([...unloads.map((unload) => unload.load), dispatch.found ?? {}]),
      lost: dispatch.status === 'lost' ? load : loadWithout(load, brought),
    })),
  }));
  const toured = new Set(driven.map(({ dispatch }) => dispatch));
  const others = dispatches.filter((dispatch) => !toured.has(dispatch)).map((dispatch) => alone(legOf(dispatch)));
  return sortedBy([...tours, ...others], ({ legs }) => legs[0].leaves);
}

/** One leg as a thing of its own, with all its vehicles: an order or a report on a leg is about its dispatch. */
export function alone(leg: Leg): Trip {
  const { id, fleet } = leg.dispatch;
  return { id, key: dispatchKey(id), fleet, legs: [plainLeg(leg.dispatch, leg)] };
}

/** A trip by its key; or a leg by its dispatch's, with the trips that it is part of. */
export function findTrip(trips: Trip[], key: string): { trip: Trip; partOf?: Trip[] } | undefined {
  const trip = trips.find((entry) => entry.key === key);
  if (trip) return { trip };
  const isSought = ({ dispatch }: Leg) => dispatchKey(dispatch.id) === key;
  const partOf = trips.filter(({ legs }) => legs.some(isSought));
  const leg = partOf[0]?.legs.find(isSought);
  return leg && { trip: alone(leg), partOf };
}

/** The trips that are on one of some links, or have yet to drive one. */
export const tripsOver = (trips: Trip[], links: ReadonlySet<string>, now: number) =>
  trips.filter(({ legs }) =>
    legs.some(({ dispatch }) => links.has(dispatch.link) && phaseOf(dispatch, now) !== 'over'),
  );

export const isTour = ({ vehicle }: Trip) => vehicle !== undefined;
export const lastLeg = ({ legs }: Trip) => legs[legs.length - 1];
export const legsToLeave = ({ legs }: Trip) => legs.filter(({ dispatch }) => dispatch.status === 'planned');

/** The first leg that is not over, or else the last. */
export const currentLeg = (trip: Trip, now: number) =>
  trip.legs.find(({ dispatch }) => phaseOf(dispatch, now) !== 'over') ?? lastLeg(trip);

export function tripPhase(trip: Trip, now: number): Phase {
  const leg = currentLeg(trip, now);
  const phase = phaseOf(leg.dispatch, now);
  return phase === 'to-leave' && leg !== trip.legs[0] ? 'under-way' : phase;
}

/** A leg that was turned back ends where it began. */
export const endOf = ({ dispatch, from, to }: Leg) => (dispatch.status === 'recalled' ? from : to);

export function stopsOf({ legs }: Trip): Stop[] {
  return [undefined, ...legs].map((before, index) => {
    const after = legs.at(index);
    const place = before ? endOf(before) : legs[0].from;
    return { place, before, after, unloaded: before?.unloaded ?? {}, loaded: after?.loaded ?? {} };
  });
}

const changesLoad = ({ loaded, unloaded }: Stop) => !isEmptyLoad(loaded) || !isEmptyLoad(unloaded);

/** A trip's ends, and the stops between them where its load changes. It only drives through the others. */
export const cargoStopsOf = (trip: Trip) =>
  stopsOf(trip).filter((stop) => !stop.before || !stop.after || changesLoad(stop));

/** All that a trip carries, each unit once, however many legs it rides. */
export const cargoOf = ({ legs }: Trip) => sumOfLoads(legs.map(({ load, loaded }, turn) => (turn ? loaded : load)));

/** What to put aboard at one stop, for the last stop first. A part is for no stop if it is lost, or stays aboard. */
export interface LoadingList {
  at: Stop;
  parts: { for?: Stop; load: Load }[];
}

/** Of like units, those that went in last come out first, since they are the nearest to the door. */
export function loadingLists(stops: Stop[]): LoadingList[] {
  const lists: (LoadingList & { left: Load })[] = [];
  for (const stop of stops) {
    let wanted = stop.unloaded;
    for (const list of lists.toReversed()) {
      const found = loadWithout(wanted, loadWithout(wanted, list.left));
      if (isEmptyLoad(found)) continue;
      list.parts.unshift({ for: stop, load: found });
      [list.left, wanted] = [loadWithout(list.left, found), loadWithout(wanted, found)];
    }
    if (!isEmptyLoad(stop.loaded)) lists.push({ at: stop, parts: [], left: stop.loaded });
  }
  return lists.map(({ at, parts, left }) => ({ at, parts: isEmptyLoad(left) ? parts : [{ load: left }, ...parts] }));
}
