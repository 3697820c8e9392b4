import type { Conditions } from '../conditions.js';
import type { Dispatch } from '../plan.js';
import { Audit } from './audit.js';
import { checkLoading } from './loading.js';
import { Rulebook } from './rulebook.js';
import { checkTrips } from './trips.js';

/** Those of some planned dispatches whose loads do not pack as their manifests say. */
export function misloaded(conditions: Conditions, dispatches: Dispatch[]): Dispatch[] {
  const audit = new Audit(new Rulebook(conditions), { nextPeriod: 0 });
  return checkTrips(audit, dispatches).flatMap((trip) => {
    const known = audit.faults.length;
    checkLoading(audit, trip);
    return audit.faults.length > known ? [trip.dispatch] : [];
  });
}
