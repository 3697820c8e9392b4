import { Calendar, type Conditions, handlingOf, legsByVehicle, type Load, type Schedule, termsAt } from '#domain';
import { Planner } from '#planning';
import { withCargoKept } from './kept-cargo.js';
import { movesEnd, withEndMoved } from './moving-end.js';
import {
  adopt,
  dispatchesOf,
  needsPlan,
  nextStart,
  type Operation,
  problemOf,
  servedAsStated,
  withdrawing,
  withProgress,
} from './operation.js';
import { windowEnd } from './window.js';

/**
 * Passes the period starts before a time, and stops early when the plan has to be renewed first. It is pure.
 * With an infinite time it runs to the end, which then no longer moves by itself.
 */
export function advance(operation: Operation, time: number): Operation {
  let current = operation;
  while (!needsPlan(current) && nextStart(current) < time) {
    const passed = passPeriods(current, lastAsPlanned(current, time));
    current = time < Infinity ? withEndMoved(passed) : passed;
  }
  return current;
}

/** The last period start before a time up to which the plan runs as it is, so that they can all be passed at once. */
function lastAsPlanned(operation: Operation, time: number): number {
  const { conditions, progress } = operation;
  if (hasNewsAfter(conditions, nextStart(operation))) return progress.nextPeriod;
  const calendar = new Calendar(conditions.scenario.time);
  const unconfirmed = conditions.approval ? progress.future.dispatches.filter(({ confirmed }) => !confirmed) : [];
  const end = unconfirmed.reduce(
    (first, { depart }) => Math.min(first, calendar.roundUp(depart)),
    Math.min(calendar.periods, calendar.roundUp(time)),
  );
  const showsMore = windowWatch(operation);
  let last = progress.nextPeriod;
  const isMoved = (period: number) => time < Infinity && movesEnd(conditions, period);
  while (last + 1 < end && !showsMore(last + 1) && !isMoved(last + 1)) last++;
  return last;
}

/** Releases what is planned for the next period start, and rolls the window on. In approval mode, only what is confirmed leaves. */
export function passPeriod(operation: Operation): Operation {
  return passPeriods(operation, operation.progress.nextPeriod);
}

function passPeriods(operation: Operation, last: number): Operation {
  const { conditions, progress } = operation;
  const start = new Calendar(conditions.scenario.time).startOf(last);
  const [now, future] = splitAfter(progress.future, start);
  const links = new Map(conditions.scenario.links.map((link) => [link.id, link]));
  const demands = new Map(conditions.scenario.demands.map((demand) => [demand.id, demand]));
  // On the wall clock a count can be made between a period's start and its release. It then includes what was to go.
  const recounted = conditions.stockChanges.filter(({ kind, time }) => kind === 'counted' && time > start);
  const isRecounted = (node: string, load?: Load) =>
    recounted.some((count) => count.node === node && (!load || Object.hasOwn(load, count.unit)));
  const handling = handlingOf(recounted.length ? legsByVehicle(conditions.scenario, dispatchesOf(operation)) : []);
  const withheld = now.dispatches.filter(
    (dispatch) =>
      (conditions.approval && !dispatch.confirmed) ||
      (recounted.length && isRecounted(known(links, dispatch.link).from, handling(dispatch).loaded)),
  );
  const departed = now.dispatches
    .filter((dispatch) => !withheld.includes(dispatch))
    .map((dispatch) => ({
      dispatch: { ...dispatch, status: 'released' as const },
      terms: termsAt(conditions, known(links, dispatch.link), Date.parse(dispatch.depart)),
    }));
  const handedOut = now.served.map((service) => {
    const { node, item } = known(demands, service.demand);
    return { ...service, node, item };
  });
  const passed = withProgress(operation, {
    clock: Math.max(progress.clock, start),
    nextPeriod: last + 1,
    departed: [...progress.departed, ...departed],
    delivered: [...progress.delivered, ...now.deliveries.filter(({ node }) => !isRecounted(node))],
    handedOut: [...progress.handedOut, ...handedOut.filter(({ node }) => !isRecounted(node))],
    future,
    withdrawn: withdrawing(progress, withheld),
  });
  // The rest of the plan counted on what stays behind, or on news taking effect a period sooner.
  if (withheld.length || hasNewsAfter(conditions, start)) return repaired(withCargoKept(operation, passed));
  return withProgress(passed, { stale: progress.stale || windowWatch(passed)(last + 1) });
}

function hasNewsAfter({ stockChanges, reports }: Conditions, start: number): boolean {
  return (
    stockChanges.some(({ time }) => time > start) ||
    [...reports.values()].some(({ left = start, fate }) => Math.max(left, fate?.stated ?? start) > start)
  );
}

/** A valid plan to publish until the next search. */
export function repaired(operation: Operation): Operation {
  if (nextStart(operation) === Infinity) return operation;
  const problem = problemOf(operation);
  return withProgress(adopt(operation, problem, new Planner().repair(problem)), { stale: true });
}

/** Lets the period starts before a time go by with nothing done, because nobody was told to act on them. */
export function missPeriods(known: Operation, time: number): Operation {
  const operation = withEndMoved(known, new Calendar(known.scenario.time).roundUp(time));
  const calendar = new Calendar(operation.conditions.scenario.time);
  const nextPeriod = Math.min(calendar.periods, calendar.roundUp(time));
  if (nextPeriod <= operation.progress.nextPeriod) return operation;
  const [missed, future] = splitAfter(operation.progress.future, calendar.startOf(nextPeriod - 1));
  const passed = withProgress(operation, {
    nextPeriod,
    future,
    withdrawn: withdrawing(operation.progress, missed.dispatches),
    stale: true,
    proof: { ...operation.progress.proof, status: 'feasible', gap: null },
  });
  return withCargoKept(operation, passed);
}

/** Says of a first period whether its window shows something that the plan only foresaw, or a demand that it does not meet in full. */
function windowWatch({ conditions, progress }: Operation): (firstPeriod: number) => boolean {
  const { scenario } = conditions;
  const calendar = new Calendar(scenario.time);
  const earliest = (periods: number[] = []) => periods.reduce((a, b) => Math.min(a, b), Infinity);
  const departure = earliest(progress.outlook?.dispatches.map(({ depart }) => calendar.roundUp(depart)));
  const firstUncovered = () => {
    const served = new Map<string, number>();
    for (const { demand, quantity } of [...servedAsStated(scenario, progress.handedOut), ...progress.future.served])
      served.set(demand, (served.get(demand) ?? 0) + quantity);
    const short = scenario.demands.filter(({ id, quantity }) => (served.get(id) ?? 0) < quantity - 1e-9);
    const deliveries = progress.outlook?.deliveries.map(({ at }) => calendar.roundUp(at)) ?? [];
    return earliest([...deliveries, ...short.map(({ due }) => calendar.roundDown(due))]);
  };
  let uncovered: number | undefined;
  return (firstPeriod) => {
    if (departure < firstPeriod + (scenario.time.window ?? 0)) return true;
    const end = windowEnd(conditions, firstPeriod);
    return end > progress.plannedUntil && (uncovered ??= firstUncovered()) < end;
  };
}

/** What happens up to and at a time, in order, and what happens after it. */
function splitAfter(schedule: Schedule, time: number): [Schedule, Schedule] {
  const split = <Row>(rows: Row[], timeOf: (row: Row) => string) => {
    const timed = rows.map((row) => ({ row, at: Date.parse(timeOf(row)) }));
    const due = timed.filter(({ at }) => at <= time).sort((a, b) => a.at - b.at);
    return [due, timed.filter(({ at }) => at > time)].map((part) => part.map(({ row }) => row));
  };
  const dispatches = split(schedule.dispatches, ({ depart }) => depart);
  const deliveries = split(schedule.deliveries, ({ at }) => at);
  const served = split(schedule.served, ({ at }) => at);
  const part = (turn: number) => ({ dispatches: dispatches[turn], deliveries: deliveries[turn], served: served[turn] });
  return [part(0), part(1)];
}

function known<Row>(rows: Map<string, Row>, id: string): Row {
  const row = rows.get(id);
  if (!row) throw new Error(`the plan in force names ${id}, which the scenario lacks`);
  return row;
}
