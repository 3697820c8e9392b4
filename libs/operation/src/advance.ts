import { Calendar, type Conditions, type Load, type Schedule, termsAt } from '#domain';
import { Planner } from '#planning';
import {
  adopt,
  needsPlan,
  nextStart,
  type Operation,
  problemOf,
  servedAsStated,
  withdrawing,
  withProgress,
} from './operation.js';
import { windowEnd } from './window.js';

/** Passes the period starts before a time, and stops early when the plan has to be renewed first. It is pure. */
export function advance(operation: Operation, time: number): Operation {
  let current = operation;
  while (!needsPlan(current) && nextStart(current) < time) current = passPeriod(current);
  return current;
}

/** Releases what is planned for the next period start, and rolls the window on. In approval mode, only what is confirmed leaves. */
export function passPeriod(operation: Operation): Operation {
  const { conditions, progress } = operation;
  const start = nextStart(operation);
  const [now, future] = splitAfter(progress.future, start);
  const links = new Map(conditions.scenario.links.map((link) => [link.id, link]));
  const demands = new Map(conditions.scenario.demands.map((demand) => [demand.id, demand]));
  // On the wall clock a count can be made between a period's start and its release. It then includes what was to go.
  const recounted = conditions.stockChanges.filter(({ kind, time }) => kind === 'counted' && time > start);
  const isRecounted = (node: string, load?: Load) =>
    recounted.some((count) => count.node === node && (!load || Object.hasOwn(load, count.unit)));
  const withheld = now.dispatches.filter(
    ({ confirmed, link, load }) => (conditions.approval && !confirmed) || isRecounted(known(links, link).from, load),
  );
  const departed = now.dispatches
    .filter((dispatch) => !withheld.includes(dispatch))
    .map((dispatch) => ({
      dispatch: { ...dispatch, status: 'released' as const },
      terms: termsAt(conditions, known(links, dispatch.link), start),
    }));
  const handedOut = now.served.map((service) => {
    const { node, item } = known(demands, service.demand);
    return { ...service, node, item };
  });
  const passed = withProgress(operation, {
    clock: Math.max(progress.clock, start),
    nextPeriod: progress.nextPeriod + 1,
    departed: [...progress.departed, ...departed],
    delivered: [...progress.delivered, ...now.deliveries.filter(({ node }) => !isRecounted(node))],
    handedOut: [...progress.handedOut, ...handedOut.filter(({ node }) => !isRecounted(node))],
    future,
    withdrawn: withdrawing(progress, withheld),
  });
  // The rest of the plan counted on what stays behind, or on news taking effect a period sooner.
  if (withheld.length || hasNewsAfter(conditions, start)) return repaired(passed);
  return withProgress(passed, { stale: progress.stale || windowShowsMore(passed) });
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
export function missPeriods(operation: Operation, time: number): Operation {
  const calendar = new Calendar(operation.scenario.time);
  const nextPeriod = Math.min(calendar.periods, calendar.roundUp(time));
  if (nextPeriod <= operation.progress.nextPeriod) return operation;
  const [missed, future] = splitAfter(operation.progress.future, calendar.startOf(nextPeriod - 1));
  return withProgress(operation, {
    nextPeriod,
    future,
    withdrawn: withdrawing(operation.progress, missed.dispatches),
    stale: true,
    proof: { ...operation.progress.proof, status: 'feasible', gap: null },
  });
}

/** Whether the window has moved on to something that the plan only foresaw, or to a demand that it does not meet in full. */
function windowShowsMore({ conditions, progress }: Operation): boolean {
  const end = windowEnd(conditions, progress.nextPeriod);
  const calendar = new Calendar(conditions.scenario.time);
  const inside = progress.nextPeriod + (conditions.scenario.time.window ?? 0);
  if (progress.outlook?.dispatches.some(({ depart }) => calendar.roundUp(depart) < inside)) return true;
  if (end <= progress.plannedUntil) return false;
  if (progress.outlook?.deliveries.some(({ at }) => calendar.roundUp(at) < end)) return true;
  const served = new Map<string, number>();
  for (const { demand, quantity } of [
    ...servedAsStated(conditions.scenario, progress.handedOut),
    ...progress.future.served,
  ]) {
    served.set(demand, (served.get(demand) ?? 0) + quantity);
  }
  return conditions.scenario.demands.some(
    ({ id, due, quantity }) => calendar.roundDown(due) < end && (served.get(id) ?? 0) < quantity - 1e-9,
  );
}

/** What happens up to and at a time, and what happens after it. */
function splitAfter({ dispatches, deliveries, served }: Schedule, time: number): [Schedule, Schedule] {
  const part = (later: boolean): Schedule => ({
    dispatches: dispatches.filter(({ depart }) => Date.parse(depart) > time === later),
    deliveries: deliveries.filter(({ at }) => Date.parse(at) > time === later),
    served: served.filter(({ at }) => Date.parse(at) > time === later),
  });
  return [part(false), part(true)];
}

function known<Row>(rows: Map<string, Row>, id: string): Row {
  const row = rows.get(id);
  if (!row) throw new Error(`the plan in force names ${id}, which the scenario lacks`);
  return row;
}
