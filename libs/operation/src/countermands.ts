import { isDeepStrictEqual } from 'node:util';
import { type Conditions, type Dispatch, type LifelineEvent, routedFleets } from '#domain';
import { isAboutDispatch, isOnWholeTrip } from './fold-dispatches.js';
import { reportIn } from './fold-reports.js';
import type { Operation } from './operation.js';
import { legsOfTrip } from './whole-trip.js';

/** Whether a dispatcher's order, or news of its cargo or its destination, bears on a dispatch that is about to leave. */
export function countermands(operation: Operation, news: readonly LifelineEvent[], dispatch: Dispatch): boolean {
  const link = operation.conditions.scenario.links.find(({ id }) => id === dispatch.link);
  return news.some((event) => {
    if (isAboutDispatch(event)) {
      const bearing = [
        dispatch,
        ...(isOnWholeTrip(event) ? legsOfTrip(operation, dispatch.id) : []),
        ...(reportIn(event) ? legsBefore(operation, dispatch) : []),
      ];
      return bearing.some(({ id, splitFrom }) => [id, splitFrom].includes(event.data.dispatch));
    }
    const { type, data } = event;
    if (type === 'lifeline.stock.lost' || type === 'lifeline.stock.counted')
      return data.node === link?.from && Object.hasOwn(dispatch.load, data.unit);
    if (type === 'lifeline.node.changed') return data.node === link?.to;
    return type === 'lifeline.approval.changed' && data.required && !dispatch.confirmed;
  });
}

/** The departed legs that brought the `tour` or `free` vehicles of a dispatch to where it starts. */
export function legsBefore({ conditions, progress }: Operation, dispatch: Dispatch): Dispatch[] {
  if (!routedFleets(conditions.scenario).has(dispatch.fleet)) return [];
  const vehicles = new Set(dispatch.manifests?.map(({ vehicle }) => vehicle));
  return progress.departed
    .map((one) => one.dispatch)
    .filter(({ id, fleet }) => fleet === dispatch.fleet && id !== dispatch.id)
    .filter(({ manifests }) => manifests?.some(({ vehicle }) => vehicles.has(vehicle)));
}

/** Whether news of its link may keep a leg from arriving at the very time at which the next is to leave. */
export function isHeldUp(before: Conditions, after: Conditions, { link, arrive }: Dispatch, leaves: number): boolean {
  const state = ({ closures, linkChanges }: Conditions) => [closures.get(link), linkChanges.get(link)];
  return arrive !== null && Date.parse(arrive) >= leaves && !isDeepStrictEqual(state(before), state(after));
}
