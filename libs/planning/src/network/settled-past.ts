import {
  Calendar,
  type Dispatch,
  handlingOf,
  isEmptyLoad,
  type Leg,
  legsByVehicle,
  type Load,
  loadWithout,
  type Schedule,
  sumOfLoads,
  type Unload,
  withUnloads,
} from '#domain';
import type { Problem } from '../problem.js';
import { routesOf } from './routes.js';
import { StockBook } from './stock-book.js';

/**
 * The departed dispatches, as they must read beside a new future. By rule 10 a standing vehicle's next leg decides what
 * it unloaded on arrival. Where that would undo what has happened, its last leg records what really came off.
 */
export function settledPast(problem: Problem, future: Schedule): Dispatch[] {
  const { conditions, past, firstPeriod } = problem;
  const now = new Calendar(conditions.scenario.time).format(firstPeriod);
  const { vehicles } = routesOf(problem);
  if (!vehicles.length) return past.dispatches;
  const nextLoads = firstLoads(future.dispatches);
  const records = new Map<Leg, Unload[] | undefined>();
  let anyReloaded = false;
  for (const { departed, hasArrived } of vehicles) {
    const last = departed[departed.length - 1];
    const next = nextLoads.get(keyOf(last.dispatch, last.manifest.vehicle)) ?? {};
    const rest = loadWithout(last.kept, next);
    const unloads = isEmptyLoad(rest) ? last.unloads : [...last.unloads, { at: now, load: rest }];
    const isReloaded = !isEmptyLoad(
      loadWithout(sumOfLoads(unloads.map(({ load }) => load)), loadWithout(last.brought, next)),
    );
    records.set(last, hasArrived && (isReloaded || unloads.length > 1) ? unloads : undefined);
    anyReloaded ||= hasArrived && isReloaded;
  }
  const recorded = withUnloads(past.dispatches, records);
  if (conditions.stockChanges.length || conditions.reports.size) return recorded;
  // With no count and no report, the rule's reading is as good as any, as long as the stock allows it.
  const isSettled = ({ dispatch }: Leg) =>
    Date.parse(dispatch.arrive ?? '') <= (conditions.opening?.until ?? -Infinity);
  const netted = withUnloads(
    past.dispatches,
    new Map([...records].map(([leg, unloads]) => [leg, isSettled(leg) ? unloads : undefined])),
  );
  return anyReloaded && lacksStock(problem, netted, future) ? recorded : netted;
}

const keyOf = ({ fleet }: Dispatch, vehicle: string) => JSON.stringify([fleet, vehicle]);

function firstLoads(dispatches: readonly Dispatch[]): Map<string, Load> {
  const firsts = new Map<string, Load>();
  for (const dispatch of dispatches.toSorted((a, b) => Date.parse(a.depart) - Date.parse(b.depart)))
    for (const { vehicle, load } of dispatch.manifests ?? [])
      if (!firsts.has(keyOf(dispatch, vehicle))) firsts.set(keyOf(dispatch, vehicle), load);
  return firsts;
}

function lacksStock(
  { conditions, firstPeriod, terms, past }: Problem,
  departed: Dispatch[],
  future: Schedule,
): boolean {
  const dispatches = [...departed, ...future.dispatches];
  const book = new StockBook(
    conditions,
    firstPeriod,
    terms,
    handlingOf(legsByVehicle(conditions.scenario, dispatches)),
  );
  for (const dispatch of dispatches) book.land(dispatch);
  const takings = book.takingsOf(dispatches, [...past.deliveries, ...future.deliveries]);
  return takings.some((taking) => !isEmptyLoad(loadWithout(taking.load, book.take(taking))));
}
