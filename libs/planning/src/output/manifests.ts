import { entryOf, groupBy } from '#collections';
import { type Dispatch, type Fleet, isRouted, shuttleFreeAgain, termsAt, strengthAt, vehicleNames } from '#domain';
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
  const routed = new Set(catalog.scenario.fleets.filter(isRouted).map(({ id }) => id));
  const keyOf = (dispatch: DraftDispatch | Dispatch) => {
    if (dispatch.id !== undefined && pinned.has(dispatch.id)) return `pin ${dispatch.id}`;
    const vehicle = routed.has(dispatch.fleet)
      ? ('loads' in dispatch ? dispatch.loads : dispatch.manifests)?.at(0)?.vehicle
      : '';
    return departureKey(dispatch) + vehicle;
  };
  const earlier = new Map(problem.previous.dispatches.map((dispatch) => [keyOf(dispatch), dispatch]));
  const bookings = departures.map((departure): Booking => {
    const leaves = Date.parse(departure.depart);
    const back = routed.has(departure.fleet) ? leaves : backAtBase(catalog, departure);
    return { departure, leaves, back, previous: earlier.get(keyOf(departure)), names: [] };
  });
  const departed = groupBy(catalog.departedTrips(), ({ dispatch }) => dispatch.fleet);
  for (const [id, own] of groupBy(bookings, ({ departure }) => departure.fleet)) {
    if (!routed.has(id))
      assignVehicles(catalog, catalog.scenario.fleets[catalog.fleetIndex(id)], departed.get(id) ?? [], own);
  }

  let { issuedIds } = problem;
  const ids = bookings.map(({ departure, previous }) => departure.id ?? previous?.id ?? `d${++issuedIds}`);
  const tripIds = inheritedTripIds(problem, bookings);
  const dispatches = bookings.map(({ departure: { loads, ...departure }, names }, turn): Dispatch => {
    const contents = loads.flatMap(({ count, ...content }) => new Array<typeof content>(count).fill(content));
    const manifests = contents.map(({ vehicle, trip, ...content }, position) => ({
      vehicle: vehicle ?? names[position],
      // Trips draw on the dispatches' numbers, so that no id is ever given out twice.
      ...(trip && { trip: entryOf(tripIds, trip, () => `t${++issuedIds}`) }),
      ...content,
    }));
    return { id: ids[turn], ...departure, manifests, status: 'planned' };
  });
  return { dispatches, issuedIds };
}

/** A trip that has begun keeps its id. Another takes that of the trip which one of its legs was part of, or else its own. */
function inheritedTripIds({ past }: Problem, bookings: Booking[]): Map<object, string> {
  const legs = bookings.flatMap(({ departure, previous }) =>
    departure.loads.flatMap(({ trip, vehicle }) =>
      trip ? [{ trip, before: previous?.manifests?.find((one) => one.vehicle === vehicle)?.trip }] : [],
    ),
  );
  const begun = new Set(
    legs.length ? past.dispatches.flatMap(({ manifests = [] }) => manifests.map(({ trip }) => trip)) : [],
  );
  const [ids, taken] = [new Map<object, string>(), new Set<string>()];
  const offer = (trip: object, id?: string) =>
    id !== undefined && !ids.has(trip) && !taken.has(id) && ids.set(trip, id) && taken.add(id);
  for (const { trip } of legs) if (begun.has(trip.id)) offer(trip, trip.id);
  for (const { trip, before } of legs) if (!begun.has(before)) offer(trip, before);
  for (const { trip } of legs) offer(trip, trip.id);
  return ids;
}

function backAtBase(catalog: Catalog, { fleet, link, depart, arrive }: DraftDispatch): number {
  const { scenario, calendar, problem } = catalog;
  const { movement, vehicleType } = scenario.fleets[catalog.fleetIndex(fleet)];
  // The names of hired vehicles stand for the places that can be bought in each period.
  if (movement === 'hired') return Date.parse(depart) + calendar.periodMs;
  const [type] = scenario.vehicleTypes.filter(({ id }) => id === vehicleType);
  const { hours } = termsAt(problem.conditions, scenario.links[catalog.linkIndex(link)], Date.parse(depart));
  return calendar.startOf(shuttleFreeAgain(scenario, type, calendar.roundUp(arrive), hours));
}

const namesOn = (dispatch: Dispatch | undefined) => dispatch?.manifests?.map(({ vehicle }) => vehicle) ?? [];

/** In order of departure, any vehicle that is home will do: the fleet's limit guarantees that there are enough. */
function assignVehicles(catalog: Catalog, fleet: Fleet, departed: Trip[], bookings: Booking[]): void {
  const homeAt = new Map<string, number>();
  for (const { dispatch, depart, back } of departed) {
    const free = catalog.startOf(fleet.movement === 'hired' ? depart + 1 : back);
    for (const name of namesOn(dispatch)) homeAt.set(name, Math.max(free, homeAt.get(name) ?? -Infinity));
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
