import { type Report, splitId } from '../orders.js';
import type { Dispatch } from '../plan.js';

/** A log that is read without its plans cannot tell that a report on a vehicle was on all that a dispatch had left. */
export function reportOn(reports: ReadonlyMap<string, Report>, { id, manifests }: Dispatch): Report | undefined {
  const whole = reports.get(id);
  const own = reports.size && manifests?.length === 1 ? reports.get(splitId(id, manifests[0].vehicle)) : undefined;
  if (!own || own.split) return whole;
  const isOverruled = whole?.fate && whole.fate.stated >= (own.fate?.stated ?? -Infinity);
  return { ...whole, ...own, ...(isOverruled && { fate: whole.fate }) };
}
