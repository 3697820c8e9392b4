import { byId } from '#collections';
import {
  type Dispatch,
  isRouted,
  type Load,
  placeNames,
  type Scenario,
  sumOfLoads,
  tripsOf,
  type VehicleTrip,
} from '#domain';

const MOST_PLACES = 8;

/** A plan's trips, one row each, and its other dispatches. Each table has its header first, and local times. */
export function movementTables(scenario: Scenario, dispatches: Dispatch[]): string[][][] {
  const { timeZone = 'UTC', fleets } = scenario;
  const clock = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'short' });
  const minute = (time?: string | null) => (time ? clock.format(Date.parse(time)) : 'unknown');
  const [nameOf, links] = [placeNames(scenario), byId(scenario.links)];
  const endsOf = (id: string) => [links.get(id)?.from ?? '', links.get(id)?.to ?? ''].map(nameOf).join(' → ');
  const routed = new Set(fleets.filter(isRouted).map(({ id }) => id));
  const trips = tripsOf(scenario, dispatches).map((trip) => [
    minute(trip.stops[0].depart),
    minute(trip.stops.at(-1)?.arrive),
    trip.vehicle,
    routeOf(trip, nameOf),
    cargoOf(sumOfLoads(trip.stops.map(({ load }) => load))),
    labelOf(trip.id, trip.legs),
  ]);
  const others = dispatches
    .filter(({ fleet }) => !routed.has(fleet))
    .map((dispatch) => [
      minute(dispatch.depart),
      minute(dispatch.arrive),
      endsOf(dispatch.link),
      dispatch.link,
      `${dispatch.vehicles} of ${dispatch.fleet}`,
      cargoOf(dispatch.load),
      labelOf(dispatch.id, [dispatch]),
    ]);
  return [
    [[`depart (${timeZone})`, 'end', 'vehicle', 'stops', 'load', 'trip'], ...trips],
    [[`depart (${timeZone})`, 'arrive', 'route', 'link', 'vehicles', 'load', 'id'], ...others],
  ].filter(({ length }) => length > 1);
}

/** Its ends, and the places between them at which the load changes. */
function routeOf({ stops }: VehicleTrip, nameOf: (node: string) => string): string {
  const places = stops
    .filter(
      ({ load, unload }, turn) => !turn || turn === stops.length - 1 || Object.keys({ ...load, ...unload }).length,
    )
    .map(({ node }) => nameOf(node));
  const more = places.length - MOST_PLACES;
  return (more > 1 ? places.toSpliced(MOST_PLACES - 2, more, `${more} more`) : places).join(' → ');
}

function cargoOf(load: Load): string {
  const units = Object.entries(load).map(([unit, count]) => `${count} ${unit}`);
  return units.join(', ') || 'empty';
}

function labelOf(id: string, legs: Dispatch[]): string {
  const states = legs.flatMap(({ pinned, status = 'planned' }) => [
    pinned && 'pinned',
    status !== 'planned' && status !== 'released' && (status !== 'arrived' || legs.at(-1)?.status === status) && status,
  ]);
  return [id, ...new Set(states.filter(Boolean))].join(', ');
}
