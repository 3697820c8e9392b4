import { type Audit, grouped, total } from './audit.js';
import type { Leg } from './stops.js';
import type { Trip } from './trips.js';

/** A plan as the checker has read it. */
export interface Reading {
  trips: Trip[];
  /** The legs of each `tour` or `free` vehicle. */
  chains: Leg[][];
}

/** The limits that need nothing but the plan as read. A new one gets a function here. */
export function checkLimits(audit: Audit, plan: Reading): void {
  for (const check of [linkCapacity]) check(audit, plan);
}

/** `maxVehicles` of a link. */
function linkCapacity(audit: Audit, { trips }: Reading): void {
  const limited = new Set(trips.flatMap(({ link, terms }) => (terms.maxVehicles === undefined ? [] : link)));
  const onLimited = trips.filter(({ link }) => limited.has(link));
  for (const together of grouped(onLimited, ({ link, depart }) => `${depart} ${link.id}`).values()) {
    const planned = together.find((trip) => !trip.departed);
    if (!planned) continue;
    const { link, terms, dispatch } = planned;
    const vehicles = total(together, (trip) => trip.dispatch.vehicles);
    if (vehicles > (terms.maxVehicles ?? Infinity)) {
      audit.fault(
        `link ${link.id}`,
        `${vehicles} vehicles leave at ${dispatch.depart}, but it takes ${terms.maxVehicles}`,
      );
    }
  }
}
