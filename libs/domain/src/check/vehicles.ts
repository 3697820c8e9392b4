import { type Audit, grouped, total } from './audit.js';
import type { Trip } from './trips.js';
import { checkWhereabouts, namesOn } from './whereabouts.js';

/** Rules 2 and 11: a fleet of shuttles or hired vehicles has only so many, and each is on one trip at a time. */
export function checkFleets(audit: Audit, trips: Trip[]): void {
  for (const [fleet, own] of grouped(trips, (trip) => trip.fleet)) {
    const planned = own.filter((trip) => !trip.departed);
    for (const [period, leaving] of grouped(planned, (trip) => trip.depart)) {
      const { count, grounded } = audit.rules.strength(fleet, period);
      const away = own.filter(({ depart, free }) => depart <= period && period < free);
      // A vehicle that was grounded on its trip is already missing from the count.
      const finishing = away
        .filter((trip) => trip.departed)
        .flatMap(namesOn)
        .filter((name) => grounded.includes(name));
      const out = total(away, ({ dispatch }) => dispatch.vehicles) - finishing.length;
      if (out > count)
        audit.fault(
          `fleet ${fleet.id}`,
          `${out} vehicles are out at ${audit.rules.timeOf(period)}, but it has ${count}`,
        );
      for (const name of leaving.flatMap(namesOn).filter((vehicle) => grounded.includes(vehicle))) {
        audit.fault(`fleet ${fleet.id}`, `vehicle ${name} is not available at ${audit.rules.timeOf(period)}`);
      }
    }
    checkNames(audit, own);
    if (fleet.movement !== 'hired') checkWhereabouts(audit, own);
  }
}

function checkNames(audit: Audit, trips: Trip[]): void {
  const lastTrip = new Map<string, Trip>();
  for (const trip of trips.toSorted((a, b) => a.depart - b.depart)) {
    for (const vehicle of namesOn(trip)) {
      checkRoster(audit, trip, vehicle);
      const previous = lastTrip.get(vehicle);
      // Against a report, a trip that has left is checked by exact times instead.
      const isFact = trip.departed && (trip.reported || previous?.reported || audit.rules.corrected);
      if (previous && previous.free > trip.depart && !isFact)
        audit.fault(trip.name, `vehicle ${vehicle} is still out with ${previous.name}`);
      if (!previous || previous.free < trip.free) lastTrip.set(vehicle, trip);
    }
  }
}

export function checkRoster(audit: Audit, { name, fleet, departed, depart }: Trip, vehicle: string): void {
  const { vehicles: roster } = fleet;
  if (departed || fleet.count !== roster?.length || roster.includes(vehicle)) return;
  if (audit.rules.strength(fleet, depart).stated <= roster.length)
    audit.fault(name, `fleet ${fleet.id} has no vehicle ${vehicle}`);
}
