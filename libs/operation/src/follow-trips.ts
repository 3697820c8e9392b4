import { isDeepStrictEqual } from 'node:util';
import {
  Calendar,
  closuresMet,
  type Conditions,
  type Dispatch,
  endOf,
  formatTime,
  routedFleets,
  termsAt,
} from '#domain';
import { tripTimes } from '#planning';
import { drivingTimeOf } from './driving-time.js';
import { type Progress, withdrawing } from './operation.js';
import { reconcile } from './reconcile.js';
import { ReportedCargo } from './reported-cargo.js';
import { vehiclesLeftOut, withVehiclesSplit } from './split-vehicles.js';
import { type Circumstances, journeyOf, rerun } from './underway.js';

type Departed = Progress['departed'][number];

/** Brings what has left, and all that followed from it, into line with new conditions. */
export function followTrips(before: Conditions, after: Conditions, unsplit: Progress): Progress {
  const progress = withVehiclesSplit(after, unsplit);
  const calendar = new Calendar(after.scenario.time);
  const { nextPeriod, future, withdrawn = [] } = progress;
  const isReported = ({ id }: Dispatch) => after.reports.has(id);
  const unreleased = [...future.dispatches, ...withdrawn].filter(isReported);
  const trips = [...progress.departed, ...unreleased.map((dispatch) => leftUnreleased(after, dispatch, nextPeriod))];

  const timed = trips.map(({ dispatch, terms }): Departed => {
    const { id, splitFrom = id } = dispatch;
    const [known, report] = [before.reports.get(id) ?? before.reports.get(splitFrom), after.reports.get(id)];
    const arrived = dispatch.arrive === null ? Infinity : calendar.roundUp(dispatch.arrive);
    const retimed = !isDeepStrictEqual([known?.left, known?.fate], [report?.left, report?.fate]);
    // Once a trip has arrived, its cargo may have moved on, and only a report on the trip itself undoes that.
    const real =
      arrived < nextPeriod && !retimed
        ? dispatch
        : rerun(dispatch, circumstancesOf(after, dispatch, terms.hours), calendar, Math.min(arrived, nextPeriod));
    return { dispatch: withExactArrival(after, real, terms.hours), terms };
  });
  const cargo = new ReportedCargo(before, after, progress);
  const departed = cargo.applyTo(timed);
  const followed = {
    ...progress,
    departed,
    future: { ...future, dispatches: future.dispatches.filter((dispatch) => !isReported(dispatch)) },
    withdrawn: withdrawn.filter((dispatch) => !isReported(dispatch)),
  };
  if (!after.reports.size && !after.stockChanges.length && !after.nodeChanges.size && !after.corrected) return followed;
  const planned = [...progress.departed.map(({ dispatch }) => dispatch), ...future.dispatches];
  const past = reconcile(after, followed, planned, cargo.counts);
  const ran = new Map(past.departed.map(({ dispatch }) => [dispatch.id, dispatch]));
  const routed = routedFleets(after.scenario);
  const undone = timed.flatMap(({ dispatch }) => {
    const rest = ran.get(dispatch.id);
    if (!rest && !isReported(dispatch)) return [dispatch];
    return rest?.vehicles === dispatch.vehicles ? [] : vehiclesLeftOut(dispatch, rest, routed.has(dispatch.fleet));
  });
  return { ...followed, ...past, withdrawn: withdrawing(followed, undone) };
}

/** A dispatch that was reported on its way before it was released, or after it was cancelled. */
function leftUnreleased(conditions: Conditions, dispatch: Dispatch, nextPeriod: number): Departed {
  const calendar = new Calendar(conditions.scenario.time);
  const { left, fate } = conditions.reports.get(dispatch.id) ?? {};
  const latest = Math.min(
    nextPeriod,
    calendar.periods - 1,
    fate?.kind === 'arrived' ? calendar.roundUp(fate.at) - 1 : Infinity,
  );
  const depart = Math.max(0, Math.min(latest, calendar.roundUp(left ?? dispatch.depart)));
  const [link] = conditions.scenario.links.filter(({ id }) => id === dispatch.link);
  const terms = termsAt(conditions, link, calendar.startOf(depart));
  const arrive = calendar.format(depart + calendar.travel(terms.hours));
  return { dispatch: { ...dispatch, depart: calendar.format(depart), arrive, status: 'released' }, terms };
}

function circumstancesOf(conditions: Conditions, dispatch: Dispatch, hours: number): Circumstances {
  const report = conditions.reports.get(dispatch.id);
  const closures = closuresMet(conditions, dispatch.link, report?.left ?? Date.parse(dispatch.depart), hours);
  return { hours, closures, report, drivingTime: drivingTimeOf(conditions.scenario, dispatch, hours) };
}

/** Nobody else can tell when a trip that met a closure got to its end. It is put down where that decides the stock there. */
function withExactArrival(conditions: Conditions, known: Dispatch, hours: number): Dispatch {
  const { scenario, stockChanges } = conditions;
  if (!stockChanges.length && !known.exactArrival) return known;
  const dispatch = { ...known };
  delete dispatch.exactArrival;
  const circumstances = circumstancesOf(conditions, dispatch, hours);
  const wasStopped = circumstances.closures.length > 0 || circumstances.report?.fate?.turned !== undefined;
  if (!wasStopped || dispatch.arrive === null || dispatch.status === 'arrived') return dispatch;
  const { ends, turnedBack } = journeyOf(Date.parse(dispatch.depart), circumstances);
  // News of a closure that came after the arrival has changed nothing.
  if (turnedBack !== (dispatch.status === 'recalled') || ends > Date.parse(dispatch.arrive)) return dispatch;
  const { reaches } = tripTimes(conditions, dispatch, hours);
  const link = scenario.links.find(({ id }) => id === dispatch.link);
  const end = link && endOf(dispatch, link);
  const matters = stockChanges.some(({ node, time }) => node === end && ends < time !== reaches < time);
  return matters ? { ...dispatch, exactArrival: formatTime(ends) } : dispatch;
}
