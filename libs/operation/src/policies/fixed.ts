import { formatTime } from '#domain';
import { stillPossible } from '#planning';
import { passPeriod } from '../advance.js';
import { nextStart, type Operation, problemOf, withProgress } from '../operation.js';
import { type Desk, stepByEvents } from '../step.js';
import type { Chronicle } from './chronicle.js';
import { Promises } from './promises.js';
import { hear, type Tiding } from './tidings.js';

/** Makes one plan to the end of the horizon before any news, and then runs what it can of it, period by period. */
export async function keepFirstPlan(
  start: Operation,
  tidings: readonly Tiding[],
  desk: Desk,
  chronicle: Chronicle,
): Promise<Operation> {
  const first = await stepByEvents(toTheEnd(start), [], desk);
  chronicle.note(start, first.operation, [], first.seconds);
  const promises = new Promises(first.operation.progress.future);
  let operation = first.operation;
  let pending = tidings.toSorted((a, b) => a.heard - b.heard);
  while (pending.length || nextStart(operation) < Infinity) {
    const now = nextStart(operation);
    const heard = pending.filter((tiding) => tiding.heard <= now);
    pending = pending.slice(heard.length);
    const informed = hear(operation, heard);
    const next = now < Infinity ? passPeriod(cutToFit(informed, promises)) : informed;
    chronicle.note(operation, next, heard);
    operation = next;
  }
  return operation;
}

/** Has the next plan cover the whole horizon, whatever the window. */
export function toTheEnd(operation: Operation): Operation {
  const { periods } = operation.scenario.time;
  const { stale, plannedUntil } = operation.progress;
  return withProgress(operation, { stale: stale || plannedUntil < periods, plannedUntil: periods });
}

function cutToFit(operation: Operation, promises: Promises): Operation {
  const problem = problemOf(operation);
  const at = formatTime(nextStart(operation));
  const leaving = stillPossible(problem);
  const later = problem.previous.dispatches.filter(({ depart }) => Date.parse(depart) > nextStart(operation));
  const past = { ...problem.past, dispatches: [...problem.past.dispatches, ...leaving] };
  const future = { dispatches: [...leaving, ...later], ...promises.keep({ ...problem, past }, at) };
  return withProgress(operation, { future });
}
