import { type Dispatch, formatTime } from '#domain';
import { stillPossible } from '#planning';
import { passPeriod } from '../advance.js';
import { withCargoKept } from '../kept-cargo.js';
import { nextStart, type Operation, problemOf, withProgress } from '../operation.js';
import { type PlannerSetup, stepByEvents } from '../step.js';
import type { VersionLog } from './version-log.js';
import { HeldTrips } from './held-trips.js';
import { PlannedDeliveries } from './planned-deliveries.js';
import { hear, type HeardEvent } from './heard-events.js';

/** Makes one plan to the end of the horizon before any news, and then runs what it can of it, period by period. */
export async function keepFirstPlan(
  start: Operation,
  heardEvents: readonly HeardEvent[],
  plannerSetup: PlannerSetup,
  versionLog: VersionLog,
): Promise<Operation> {
  const first = await stepByEvents(toTheEnd(start), [], plannerSetup);
  versionLog.note(start, first.operation, [], first.seconds);
  const deliveries = new PlannedDeliveries(first.operation.progress.future);
  const heldTrips = new HeldTrips();
  let operation = first.operation;
  let pending = heardEvents.toSorted((a, b) => a.heard - b.heard);
  while (pending.length || nextStart(operation) < Infinity) {
    const now = nextStart(operation);
    const heard = pending.filter((heardEvent) => heardEvent.heard <= now);
    pending = pending.slice(heard.length);
    const informed = hear(operation, heard);
    const next = now < Infinity ? passPeriod(cutToFit(informed, deliveries, heldTrips)) : informed;
    versionLog.note(operation, next, heard);
    operation = next;
  }
  return operation;
}

/** Has the next plan cover the whole horizon, whatever the window. */
export function toTheEnd(operation: Operation): Operation {
  const { periods } = operation.conditions.scenario.time;
  const { stale, plannedUntil } = operation.progress;
  return withProgress(operation, { stale: stale || plannedUntil < periods, plannedUntil: periods });
}

function cutToFit(operation: Operation, deliveries: PlannedDeliveries, heldTrips: HeldTrips): Operation {
  const { future } = operation.progress;
  const problem = { ...problemOf(operation), unloadsAsPlanned: true as const };
  const wanted = [...heldTrips.resumed(operation), ...future.dispatches];
  const leaving = stillPossible({ ...problem, previous: { ...future, dispatches: wanted } });
  const later = heldTrips.later(operation, leaving);
  // The legs that are held say what their vehicles keep aboard, and they are in no plan.
  const planned = (dispatches: Dispatch[]) => withProgress(operation, { future: { ...future, dispatches } });
  const next = planned([...leaving, ...later]);
  const cut =
    vehiclesOn(leaving) + vehiclesOn(later) === vehiclesOn(wanted) ? next : withCargoKept(planned(wanted), next);
  const past = { ...problem.past, dispatches: [...cut.progress.departed.map(({ dispatch }) => dispatch), ...leaving] };
  const kept = deliveries.keep(
    { ...problem, past, previous: { ...future, dispatches: later } },
    formatTime(nextStart(operation)),
  );
  return withProgress(cut, { future: { dispatches: [...leaving, ...later], ...kept } });
}

const vehiclesOn = (dispatches: readonly Dispatch[]) => dispatches.reduce((sum, { vehicles }) => sum + vehicles, 0);
