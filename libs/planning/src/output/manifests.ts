import { type Dispatch, type Fleet, strengthAt, vehicleNames } from '#domain';
import { groupBy } from '../collections.js';
import { Catalog, type Trip } from '../network/catalog.js';
import { departureKey, type Problem } from '../problem.js';
import type { DraftDispatch } from './draft.js';

/** A departure with its times in epoch milliseconds, and the dispatch that it was in the previous version. */
interface Booking {
  departure: DraftDispatch;
  leaves: number;
  back: number;
  previous?: Dispatch;
  names: string[];
}

/** Gives each departure its id and its vehicles' names, keeping those of the previous version where it can. */
export function nameDispatches(
  problem: Problem,
  departures: DraftDispatch[],
): { dispatches: Dispatch[]; issuedIds: number } {
  const catalog = new Catalog(problem);
  const pinned = new Set(departures.map(({ id }) => id));
  // A pin is known by its id, and shares its departure with any other dispatch.
  const keyOf = (dispatch: DraftDispatch | Dispatch) =>
    dispatch.id !== undefined && pinned.has(dispatch.id) ? `pin ${dispatch.id}` : departureKey(dispatch);
  const earlier = new Map(problem.previous.dispatches.map((dispatch) => [keyOf(dispatch), dispatch]));
  const bookings = departures.map((departure): Booking => {
    const [leaves, arrives] = [Date.parse(departure.depart), Date.parse(departure.arrive)];
    return { departure, leaves, back: 2 * arrives - leaves, previous: earlier.get(keyOf(departure)), names: [] };
  });
  const departed = groupBy(catalog.departedTrips(), ({ dispatch }) => dispatch.fleet);
  for (const [id, own] of groupBy(bookings, ({ departure }) => departure.fleet)) {
    assignVehicles(catalog, catalog.scenario.fleets[catalog.fleetIndex(id)], departed.get(id) ?? [], own);
  }

  let { issuedIds } = problem;
  const dispatches = bookings.map(({ departure: { id, loads, ...departure }, previous, names }): Dispatch => {
    const contents = loads.flatMap(({ count, ...content }) => new Array<typeof content>(count).fill(content));
    const manifests = contents.map((content, position) => ({ vehicle: names[position], ...content }));
    return { id: id ?? previous?.id ?? `d${++issuedIds}`, ...departure, manifests, status: 'planned' };
  });
  return { dispatches, issuedIds };
}

const namesOn = (dispatch: Dispatch | undefined) => dispatch?.manifests?.map(({ vehicle }) => vehicle) ?? [];

/** In order of departure, any vehicle that is home will do: the fleet's limit guarantees that there are enough. */
function assignVehicles(catalog: Catalog, fleet: Fleet, departed: Trip[], bookings: Booking[]): void {
  const homeAt = new Map<string, number>();
  for (const { dispatch, back } of departed) {
    for (const name of namesOn(dispatch))
      homeAt.set(name, Math.max(catalog.startOf(back), homeAt.get(name) ?? -Infinity));
  }
  const promises = groupBy(
    bookings.flatMap(({ previous, leaves }) => namesOn(previous).map((name) => ({ name, leaves }))),
    ({ name }) => name,
  );
  for (const booking of bookings) {
    const { count, grounded } = strengthAt(catalog.problem.conditions, fleet, booking.leaves);
    const wanted = booking.departure.vehicles;
    const home: string[] = [];
    const names = vehicleNames(fleet);
    // Beyond those that have a trip or a promise, any vehicle is as good as another.
    const rosterSize = Math.min(
      Math.max(fleet.count, count + grounded.size),
      homeAt.size + promises.size + grounded.size + wanted,
    );
    for (let position = 0; position < rosterSize; position++) {
      const name = names.next().value;
      if (!grounded.has(name) && (homeAt.get(name) ?? -Infinity) <= booking.leaves) home.push(name);
    }
    const own = new Map(namesOn(booking.previous).map((name, position) => [name, position - wanted - 1e9]));
    const clashes = (name: string) =>
      promises.get(name)?.some(({ leaves }) => leaves >= booking.leaves && leaves < booking.back);
    const ranked = home
      .map((name) => ({ name, rank: own.get(name) ?? Number(clashes(name) ?? false) }))
      .sort((a, b) => a.rank - b.rank);
    booking.names = ranked.slice(0, wanted).map(({ name }) => name);
    for (const name of booking.names) homeAt.set(name, booking.back);
  }
}
