import { strengthAt } from '#domain';
import { groupBy, sumOf } from '../collections.js';
import type { Catalog, Trip } from './catalog.js';
import type { FleetRoom } from './types.js';

export function fleetRooms(catalog: Catalog, trips: Trip[]): FleetRoom[] {
  const underWay = groupBy(
    trips.filter(({ back }) => back > 0),
    ({ dispatch }) => dispatch.fleet,
  );
  return catalog.scenario.fleets.map((fleet) => {
    const free = Float64Array.from({ length: catalog.periods }, (_, period) => {
      const { count, grounded } = strengthAt(catalog.problem.conditions, fleet, catalog.startOf(period));
      // A vehicle that was grounded on its trip is already missing from the count.
      const counted = ({ dispatch }: Trip) =>
        dispatch.vehicles - (dispatch.manifests?.filter(({ vehicle }) => grounded.has(vehicle)).length ?? 0);
      return count - sumOf(underWay.get(fleet.id) ?? [], (trip) => (trip.back > period ? counted(trip) : 0));
    });
    return {
      fleet,
      free,
      ceiling: ceilingOf(free),
      fixedLeaving: new Float64Array(catalog.periods),
    };
  });
}

export function ceilingOf(free: Float64Array): Float64Array {
  let most = 0;
  return free.map((vehicles) => (most = Math.max(most, vehicles)));
}
