import type { Order } from '../orders.js';
import type { Audit } from './audit.js';
import type { Trip } from './trips.js';

/** No rejected dispatch is planned, and a pin that the plan does not hold is flagged. */
export function checkOrders(audit: Audit, trips: Trip[]): void {
  const byId = new Map(trips.map((trip) => [trip.dispatch.id, trip]));
  for (const order of audit.rules.orders.values()) {
    const own = byId.get(order.dispatch);
    if (order.kind === 'rejected') {
      for (const trip of trips)
        if (!trip.departed && (trip === own || (!trip.dispatch.pinned && isBanned(trip, order))))
          audit.fault(trip.name, `${order.event.author} has rejected it`);
    } else if (!own || !follows(own, order)) {
      const message = `dispatch ${order.dispatch} was ${order.kind} by ${order.event.author}, but the plan does not hold it`;
      audit.flags.push({ kind: 'pin-broken', dispatch: order.dispatch, at: order.depart ?? order.event.time, message });
    }
  }
}

function isBanned({ dispatch }: Trip, { link, fleet, depart = '', until = depart }: Order): boolean {
  const [time, first] = [Date.parse(dispatch.depart), Date.parse(depart)];
  return (
    dispatch.link === link && dispatch.fleet === fleet && time >= first && (time === first || time < Date.parse(until))
  );
}

function follows({ dispatch, departed }: Trip, order: Order): boolean {
  // Once it has left as ordered, reports may alter it.
  if (departed && dispatch.pinned) return true;
  const { link, fleet, depart, container, load } = { ...dispatch, ...order };
  const lines = Object.entries(load);
  return (
    link === dispatch.link &&
    fleet === dispatch.fleet &&
    container === dispatch.container &&
    Date.parse(depart) === Date.parse(dispatch.depart) &&
    lines.length === Object.keys(dispatch.load).length &&
    lines.every(([unit, count]) => dispatch.load[unit] === count)
  );
}

/** A plan that rests on a guessed driving time says so. */
export function flagEstimates(audit: Audit, trips: Trip[]): void {
  const flagged = new Set<string>();
  for (const { link, terms, dispatch } of trips) {
    if (!link.hoursEstimated || terms.hours !== link.hours || flagged.has(link.id)) continue;
    flagged.add(link.id);
    const message = `the ${Number(link.hours.toFixed(1))} h of link ${link.id} are an estimate from its distance`;
    audit.flags.push({ kind: 'estimated-time', link: link.id, at: dispatch.depart, message });
  }
}
