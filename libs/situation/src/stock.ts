import { append, byId, groupBy, ownEntry, sumOf } from '#collections';
import {
  Calendar,
  endOf,
  formatTime,
  handlingOf,
  legsByVehicle,
  type Load,
  loadWithout,
  placeNames,
  routedFleets,
  type SituationReport,
  sumOfLoads,
  unitsOf,
} from '#domain';
import { dispatchesOf, type Operation, problemOf } from '#operation';
import { openedAtHand, routesOf, stockAtHand } from '#planning';
import type { Day } from './day.js';
import { NOTHING, type Standing } from './needs.js';

type Stock = ReturnType<typeof stockAtHand>;

export function outlookOf(
  operation: Operation,
  standings: Standing[],
  day: Day,
): Pick<SituationReport, 'runningOut' | 'emptied'> {
  const stock = stockAtHand(problemOf(operation));
  return {
    runningOut: runningOut(operation, stock, standings, day),
    emptied: day.basis === 'past' ? [] : emptied(operation, stock, day),
  };
}

/** The moment that `stockAtHand` is for. */
const stockTime = ({ conditions, progress }: Operation) =>
  new Calendar(conditions.scenario.time).startOf(progress.nextPeriod);

const startOf = ({ at }: { at?: string }) => (at ? Date.parse(at) : -Infinity);

/** The items whose stock, wherever it is, does not cover the open needs as they fall due. */
function runningOut(operation: Operation, stock: Stock, standings: Standing[], day: Day) {
  const { conditions, progress } = operation;
  const { supplies } = conditions.scenario;
  const units = byId(unitsOf(conditions.scenario));
  const [opened, now] = [openedAtHand(problemOf(operation)), stockTime(operation)];
  const aboard = Object.entries(cargoAboard(operation)).map(([unit, quantity]) => ({ unit, quantity }));
  const handedOut = groupBy(progress.handedOut, ({ item }) => item);
  const planned = groupBy(day.basis === 'planned' ? progress.future.served : [], ({ demand }) => demand);

  const rows = [...groupBy(standings, ({ item }) => item)].flatMap(([item, demands]) => {
    const itemsIn = (lots: { unit: string; quantity?: number | null }[]) =>
      sumOf(lots, ({ unit, quantity }) => {
        const each = ownEntry(units.get(unit)?.contents, item);
        return each ? each * (quantity ?? Infinity) : 0;
      });
    const suppliedWithin = (after: number, last: number) =>
      itemsIn(supplies.filter((supply) => after < startOf(supply) && startOf(supply) <= last));
    const given = (services: { at: string; quantity: number }[], isLater: boolean) =>
      sumOf(services, ({ at, quantity }) => (Date.parse(at) >= day.until === isLater ? quantity : 0));
    const atHand = itemsIn([...stock, ...aboard]) + sumOf(opened, (lot) => (lot.item === item ? lot.quantity : 0));
    if (atHand === Infinity) return [];
    // Today's stock is carried back, or forward, to the day of the report.
    const used = given(
      demands.flatMap(({ id }) => planned.get(id) ?? []),
      false,
    );
    const gained = suppliedWithin(now, day.asOf) - suppliedWithin(day.asOf, now);
    const left = Math.max(0, atHand + gained + given(handedOut.get(item) ?? [], true) - used);

    const open = demands
      .map(({ due, quantity, met }) => ({ due: Date.parse(due), quantity: quantity - met }))
      .filter(({ quantity }) => quantity > NOTHING)
      .sort((a, b) => a.due - b.due);
    let needed = 0;
    const uncovered = open.filter(
      ({ due, quantity }) => (needed += quantity) > left + suppliedWithin(day.asOf, due) + NOTHING,
    );
    if (!uncovered.length) return [];
    // A supply without a limit is expected to bring whatever is needed.
    const announced = suppliedWithin(day.asOf, Infinity);
    const expected = announced < Infinity ? announced : needed - left;
    const short = Math.max(0, needed - left - expected);
    return { item, stock: left, expected, needed, runsOut: formatTime(uncovered[0].due), short };
  });
  return rows.sort((a, b) => Date.parse(a.runsOut) - Date.parse(b.runsOut));
}

/** What has left a place, and is not yet the stock of another. */
function cargoAboard(operation: Operation): Load {
  const { scenario } = operation.conditions;
  const [routed, now] = [routedFleets(scenario), stockTime(operation)];
  const departed = operation.progress.departed.map(({ dispatch }) => dispatch);
  const isOut = (time: string | null) => time === null || Date.parse(time) > now;
  const onShuttles = departed
    .filter(({ fleet, status, arrive }) => !routed.has(fleet) && status !== 'lost' && isOut(arrive))
    .map(({ load, lost }) => loadWithout(load, lost));
  const onTours = routesOf(problemOf(operation)).vehicles.flatMap(({ departed: legs }) => {
    const { dispatch, unloads, kept } = legs[legs.length - 1];
    if (dispatch.status === 'lost') return [];
    return [kept, ...unloads.filter(({ at }) => isOut(at ?? dispatch.arrive)).map(({ load }) => load)];
  });
  return sumOfLoads([...onShuttles, ...onTours]);
}

/** Each place's own supplies that the latest plan sends out to the last unit, and when. */
function emptied(operation: Operation, stock: Stock, day: Day): SituationReport['emptied'] {
  const { conditions, progress } = operation;
  const { scenario } = conditions;
  const [links, now, all] = [byId(scenario.links), stockTime(operation), dispatchesOf(operation)];
  const handling = handlingOf(legsByVehicle(scenario, all));
  const changes = new Map<string, { time: number; change: number }[]>();
  const book = (node: string, time: number, load: Load, sign: number) => {
    for (const [unit, count] of Object.entries(load))
      append(changes, JSON.stringify([node, unit]), { time, change: sign * count });
  };
  for (const { node, unit, quantity } of stock) book(node, -Infinity, { [unit]: quantity ?? Infinity }, 1);
  for (const supply of scenario.supplies.filter((one) => startOf(one) > now))
    book(supply.node, startOf(supply), { [supply.unit]: supply.quantity ?? Infinity }, 1);
  const planned = new Set(progress.future.dispatches);
  for (const dispatch of all) {
    const [link, { loaded, unloads }] = [links.get(dispatch.link), handling(dispatch)];
    if (!link) continue;
    if (planned.has(dispatch)) book(link.from, Date.parse(dispatch.depart), loaded, -1);
    for (const { at, load } of unloads) {
      const time = Date.parse(at ?? dispatch.arrive ?? '');
      if (time > now) book(endOf(dispatch, link), time, load, 1);
    }
  }
  for (const { node, at, load } of progress.future.deliveries) book(node, Date.parse(at), load, -1);

  const nameOf = placeNames(scenario);
  const stores = groupBy(scenario.supplies, ({ node, unit }) => JSON.stringify([node, unit]));
  const rows = [...stores].flatMap(([key, [{ node, unit }]]) => {
    const entries = changes.get(key) ?? [];
    const last = entries.reduce((latest, { time }) => Math.max(latest, time), -Infinity);
    if (last < day.from || sumOf(entries, ({ change }) => change) > 0) return [];
    const atDayStart = sumOf(entries, ({ time, change }) => (time < day.from ? change : 0));
    return { node, place: nameOf(node), unit, stock: atDayStart, at: formatTime(last) };
  });
  return rows.sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
}
