import { isEmptyLoad } from '../../model/loads.js';
import type { Snapshot } from '../../model/snapshot.js';
import { alone, currentLeg, isTour, type Leg, legsToLeave, type Trip, tripPhase } from '../../model/trips.js';
import { confirm, pin, reject, unpinAll } from '../../orders/dispatch-orders.js';
import { edit } from '../../orders/edit-orders.js';
import type { OrderSpec } from '../../orders/order.js';
import { enterReceipt, report, type Report, reportDone } from '../../orders/report-orders.js';
import { hrefOf } from '../../shell/route.js';

export type Action = [label: string, order: () => OrderSpec];

/** The one thing that is most often done to what has yet to leave. */
export function firstAction(snapshot: Snapshot, trip: Trip): Action | undefined {
  const ahead = legsToLeave(trip).map(({ dispatch }) => dispatch);
  if (!ahead.length) return undefined;
  if (ahead.every(({ confirmed }) => confirmed)) return ['Withdraw', () => unpinAll(trip)];
  if (snapshot.state.approval) return ['Confirm', () => confirm(snapshot, [trip])];
  return ahead.every(({ pinned }) => pinned) ? ['Unpin', () => unpinAll(trip)] : ['Pin', () => pin(snapshot, trip)];
}

/** For a dispatch or a leg that has left with cargo. */
export function receiptAction(snapshot: Snapshot, leg: Leg, now: number): Action | undefined {
  const { status = 'planned', receipt } = leg.dispatch;
  if (status === 'planned' || (isEmptyLoad(leg.load) && !receipt)) return undefined;
  return [receipt ? 'Correct the receipt' : 'Enter a receipt', () => enterReceipt(snapshot, alone(leg), now)];
}

/** Orders cover every leg that has not left. Reports are about the leg that the vehicle is on, or is about to drive. */
export function actionsOn(snapshot: Snapshot, trip: Trip, now: number): Action[] {
  const leg = alone(currentLeg(trip, now));
  const first = firstAction(snapshot, trip);
  const kinds: Report[] = legsToLeave(leg).length ? ['departed'] : ['arrived', 'delayed', 'lost', 'departed'];
  const actions: (Action | false | undefined)[] = [
    first,
    first && ['Edit', () => edit(snapshot, trip)],
    first && ['Reject', () => reject(snapshot, trip)],
    !isTour(trip) && receiptAction(snapshot, trip.legs[0], now),
    ...kinds.map((kind): Action => [`Report ${kind}`, () => report(snapshot, leg, kind)]),
    isTour(trip) && tripPhase(trip, now) !== 'to-leave' && ['Report the trip done', () => reportDone(snapshot, trip)],
  ];
  return actions.filter((action) => !!action);
}

export const papersHref = (operation: string, trips: Trip[]) =>
  hrefOf(
    operation,
    'waybills',
    trips.map((trip) => [isTour(trip) ? 'trip' : 'dispatch', trip.id]),
  );

export const papersName = (trips: Trip[]) =>
  !trips.some(isTour)
    ? 'Waybills'
    : !trips.every(isTour)
      ? 'Waybills and trip sheets'
      : trips.length > 1
        ? 'Trip sheets'
        : 'Trip sheet';
