import type { Snapshot } from './snapshot.js';
import { when } from './times.js';
import { cargoStopsOf, cargoOf, isTour, lastLeg, type Trip } from './trips.js';
import { cargo, counted, weight } from './words.js';

const MOST_NAMED = 6;
const MOST_KINDS = 4;

export const tripName = (trip: Trip) => `${isTour(trip) ? 'trip' : 'dispatch'} ${trip.id}`;

/** Such as "Depot → Hill → Ford → back". The middle of a long round is counted. */
export function routeOf({ chainName, routeName }: Snapshot, trip: Trip, most = MOST_NAMED): string {
  if (!isTour(trip)) return routeName(trip.legs[0].dispatch.link);
  const places = cargoStopsOf(trip).map(({ place }) => place);
  const end = places[0] === places.at(-1) && places.length > 2 ? 'back' : chainName(places.slice(-1));
  const named = places.length <= most ? places.slice(0, -1) : places.slice(0, most - 2);
  const skipped = places.length - named.length - 1;
  return [chainName(named), ...(skipped ? [counted(skipped, 'more stop')] : []), end].join(' → ');
}

export const vehiclesOn = ({ vehiclesOf }: Snapshot, trip: Trip) => trip.vehicle ?? vehiclesOf(trip.legs[0].dispatch);

export function arrivalOf(trip: Trip): string {
  const { arrive, status } = lastLeg(trip).dispatch;
  return arrive ? when(arrive) : status === 'lost' ? 'never' : 'not known';
}

/** A load of many kinds is told by its weight. */
export function loadOn({ kgOf }: Snapshot, trip: Trip): string {
  const load = cargoOf(trip);
  const kinds = Object.keys(load).length;
  if (kinds > MOST_KINDS && kgOf(load)) return `${weight(kgOf(load))} of ${kinds} kinds`;
  return kinds ? cargo(load) : 'empty';
}

export const summaryOf = (snapshot: Snapshot, trip: Trip) =>
  `${vehiclesOn(snapshot, trip)}, ${routeOf(snapshot, trip)}, at ${when(trip.legs[0].leaves)}: ${loadOn(snapshot, trip)}.`;
