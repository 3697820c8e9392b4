import type { Report } from '../orders.js';
import type { Dispatch } from '../plan.js';

/** A log that is read without its plans cannot tell that a report on a vehicle was on all that a dispatch had left. */
export function reportOn(reports: ReadonlyMap<string, Report>, dispatch: Dispatch): Report | undefined {
  const { id, splitFrom = id, manifests } = dispatch;
  const own = reports.size && manifests?.length === 1 ? reports.get(`${id}/${manifests[0].vehicle}`) : undefined;
  return own?.ifLast ?? reports.get(id) ?? reports.get(splitFrom);
}
