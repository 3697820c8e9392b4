import { append } from '#collections';
import type { Conditions, Dispatch } from '#domain';
import { tripTimes } from '#planning';
import type { Progress } from './operation.js';

/** For each unreported dispatch of shuttles, by id: those of its vehicles that reports place elsewhere, and with which dispatch. */
export function absentVehicles(
  conditions: Conditions,
  departed: Progress['departed'],
): Map<string, Map<string, Dispatch>> {
  const shuttles = new Set(
    conditions.scenario.fleets.flatMap(({ id, movement = 'shuttle' }) => (movement === 'shuttle' ? [id] : [])),
  );
  const trips = departed
    .filter(({ dispatch }) => shuttles.has(dispatch.fleet))
    .map(({ dispatch, terms }) => {
      const { leaves, home } = tripTimes(conditions, dispatch, terms.hours);
      const vehicles = dispatch.manifests?.map(({ vehicle }) => vehicle) ?? [];
      // A vehicle that left late was already taken for that trip.
      return { dispatch, vehicles, from: Math.min(leaves, Date.parse(dispatch.depart)), until: home };
    });
  const keyOf = ({ fleet }: Dispatch, vehicle: string) => JSON.stringify([fleet, vehicle]);
  const known = new Map<string, typeof trips>();
  for (const trip of trips.filter(({ dispatch }) => conditions.reports.has(dispatch.id)))
    for (const vehicle of trip.vehicles) append(known, keyOf(trip.dispatch, vehicle), trip);

  const absent = new Map<string, Map<string, Dispatch>>();
  for (const { dispatch, vehicles, from, until } of trips) {
    if (conditions.reports.has(dispatch.id)) continue;
    const elsewhere = vehicles.flatMap((vehicle) => {
      const other = known.get(keyOf(dispatch, vehicle))?.find((trip) => trip.from < until && from < trip.until);
      return other ? [[vehicle, other.dispatch] as const] : [];
    });
    if (elsewhere.length) absent.set(dispatch.id, new Map(elsewhere));
  }
  return absent;
}
