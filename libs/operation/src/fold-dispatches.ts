import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '#collections';
import {
  attributionOf,
  eventKey,
  formatTime,
  isEmptyLoad,
  type LifelineEvent,
  type Load,
  loadWithout,
  type Order,
  type Outline,
  type Report,
  splitId,
} from '#domain';
import { type DispatchEvent, reportIn, reportsOf, type Split, type Statement } from './fold-reports.js';

/**
 * By event key: the dispatch that an order's id stood for when it was taken in, or null for an order or a report
 * that could have no effect. The log alone cannot tell, because the ids come from the plans.
 */
export type Meanings = Readonly<Record<string, Meaning | null>>;

/**
 * With `wholeTrip`, an event stands for one on each of some `legs`. A report on one vehicle has its `split`, and one on
 * all of them has `splits` if each must be followed by itself.
 */
export type Meaning = Partial<Outline> & { legs?: LegMeaning[]; split?: SplitMeaning; splits?: SplitMeaning[] };
export type LegMeaning = Partial<Outline> & { dispatch: string; arrived?: string; split?: SplitMeaning };

/** A vehicle that left `ahead` of its dispatch took its `load` out of the orders on it, which are given by event key. */
export type SplitMeaning = Split & { ahead?: { orders: string[]; load: Load } };

export function isAboutDispatch(event: LifelineEvent): event is DispatchEvent {
  return event.type.startsWith('lifeline.dispatch.');
}

export function isOnWholeTrip({ data }: DispatchEvent): boolean {
  return 'wholeTrip' in data && data.wholeTrip === true;
}

const inEffect = (events: readonly LifelineEvent[], meanings: Meanings) =>
  events.filter(isAboutDispatch).filter((event) => meanings[eventKey(event)] !== null);

/** The last order on each dispatch, from events in order of time. */
export function foldOrders(events: readonly LifelineEvent[], meanings: Meanings): Map<string, Order> {
  const orders = new Map<string, Order>();
  for (const event of inEffect(events, meanings)) {
    if (reportIn(event)) continue;
    for (const { dispatch, meant, changes } of targetsOf(event, meanings[eventKey(event)] ?? undefined, orders)) {
      const order = orderIn(event, dispatch, orders.get(dispatch), meant, changes);
      orders.delete(dispatch);
      if (order) orders.set(dispatch, order);
    }
  }
  for (const { from, ahead } of splitsIn(events, meanings)) {
    const order = orders.get(from);
    if (!ahead || !order?.load || order.kind === 'rejected' || !ahead.orders.includes(eventKey(order.event))) continue;
    const load = loadWithout(order.load, ahead.load);
    if (isEmptyLoad(load) && !isEmptyLoad(order.load)) orders.delete(from);
    else orders.set(from, { ...order, load });
  }
  return orders;
}

interface Target {
  dispatch: string;
  meant?: Partial<Outline>;
  changes: Partial<Outline>;
}

/** A new departure or fleet for one leg of a whole trip moves the other legs with it. */
function targetsOf({ type, data }: DispatchEvent, meaning: Meaning | undefined, orders: Map<string, Order>): Target[] {
  const changes = amended({}, data as Partial<Outline>);
  const named = { dispatch: data.dispatch, meant: meaning, changes };
  if (type === 'lifeline.dispatch.unpinned' && data.wholeTrip) {
    // The legs of a pinned trip that cannot run are in no plan, and are known by the event that pinned them.
    const given = orders.get(data.dispatch)?.event;
    const together = [...orders.values()].filter(({ event }) => isDeepStrictEqual(event, given));
    return [named, ...together, ...(meaning?.legs ?? [])].map(({ dispatch }) => ({ dispatch, changes }));
  }
  if (!meaning?.legs) return [named];
  const planned = meaning.legs.find(({ dispatch }) => dispatch === data.dispatch)?.depart;
  const shift = changes.depart && planned ? Date.parse(changes.depart) - Date.parse(planned) : 0;
  return meaning.legs.map(({ dispatch, ...meant }) => {
    const depart = meant.depart && formatTime(Date.parse(meant.depart) + shift);
    return {
      dispatch,
      meant,
      changes: dispatch === data.dispatch ? changes : amended({}, { fleet: changes.fleet, depart }),
    };
  });
}

function orderIn(
  event: DispatchEvent,
  dispatch: string,
  earlier: Order | undefined,
  meant: Partial<Outline> | undefined = earlier,
  changes: Partial<Outline> = {},
): Order | undefined {
  const { type, data } = event;
  const stated = { dispatch, confirmed: false, event: attributionOf(event) };
  if (type === 'lifeline.dispatch.unpinned') return undefined;
  if (type === 'lifeline.dispatch.added') return { ...stated, kind: 'added', ...changes };
  if (type === 'lifeline.dispatch.rejected')
    return { ...stated, kind: 'rejected', ...amended(meant, {}), ...(data.until && { until: data.until }) };
  const outline = amended(meant, changes);
  const stillConfirmed = !!earlier?.confirmed && isDeepStrictEqual(outline, amended(earlier, {}));
  const confirmed = type === 'lifeline.dispatch.confirmed' || stillConfirmed;
  return { ...stated, kind: earlier?.kind === 'added' ? 'added' : 'pinned', confirmed, ...outline };
}

function amended(base: Partial<Outline> = {}, changes: Partial<Outline>): Partial<Outline> {
  // Another fleet may not carry the same container.
  const kept = changes.fleet && changes.fleet !== base.fleet ? { ...base, container: undefined } : base;
  const { link, fleet, depart, container, load } = { ...kept, ...changes };
  const outline = { link, fleet, depart: depart && formatTime(Date.parse(depart)), container, load };
  return Object.fromEntries(Object.entries(outline).filter(([, value]) => value !== undefined));
}

/** What has been reported of each dispatch, from events in order of time. */
export function foldReports(events: readonly LifelineEvent[], meanings: Meanings): Map<string, Report> {
  const splits = splitsIn(events, meanings);
  const byId = new Map(splits.flatMap((split) => (split.id === split.from ? [] : [[split.id, split]])));
  let tripEnded: string | undefined;
  const statements = inEffect(events, meanings)
    .filter((event) => reportIn(event))
    .flatMap((event) => {
      const meaning = meanings[eventKey(event)] ?? undefined;
      if (isOnWholeTrip(event) && !meaning) tripEnded = event.time;
      return statementsIn(event, meaning, tripEnded);
    })
    .map(({ dispatch, split = byId.get(dispatch), says }) => ({ dispatch: split?.from ?? dispatch, split, says }));
  return reportsOf(statements, splits);
}

/** Gives the ids under which plans list what a report is about. */
export function reportedDispatches(
  events: readonly LifelineEvent[],
  meanings: Meanings,
): (report: DispatchEvent) => string[] {
  const splits = groupBy(splitsIn(events, meanings), ({ from }) => from);
  return (report) => {
    const { dispatch } = report.data;
    const split = splitIn(report, meanings[eventKey(report)] ?? undefined);
    if (!split) return [dispatch, ...(splits.get(dispatch) ?? []).map(({ id }) => id)];
    return split.assumed ? [split.id, dispatch] : [split.id];
  };
}

/** Each vehicle that reports have set apart, once. */
function splitsIn(events: readonly LifelineEvent[], meanings: Meanings): SplitMeaning[] {
  const splits = new Map<string, SplitMeaning>();
  for (const event of inEffect(events, meanings)) {
    const meaning = meanings[eventKey(event)] ?? undefined;
    const ofLegs = meaning?.legs?.map(({ split }) => split) ?? [];
    for (const split of [splitIn(event, meaning), ...(meaning?.splits ?? []), ...ofLegs])
      if (split) splits.set(split.id, { ...split, ...splits.get(split.id) });
  }
  return [...splits.values()];
}

function splitIn({ data }: DispatchEvent, meaning: Meaning | undefined): SplitMeaning | undefined {
  const vehicle = 'vehicle' in data ? data.vehicle : undefined;
  if (meaning || vehicle === undefined) return meaning?.split;
  // It is named by the id that it was given.
  if (data.dispatch.endsWith(splitId('', vehicle))) return undefined;
  return { from: data.dispatch, vehicle, id: splitId(data.dispatch, vehicle), assumed: true };
}

/** A receipt that gives no time may keep one from a report on a whole trip, whose legs only a plan can tell. */
function afterWholeTrip(report: Report, { data }: DispatchEvent, tripEnded: string | undefined): Report {
  if (!tripEnded || !report.receipt || !report.fate || 'at' in data) return report;
  return { ...report, fate: { ...report.fate, stated: Date.parse(tripEnded) } };
}

/** On a whole trip, the legs before the last keep the arrivals that were reported for them. */
function statementsIn(event: DispatchEvent, meaning: Meaning | undefined, tripEnded?: string): Statement[] {
  const named = { dispatch: event.data.dispatch, split: splitIn(event, meaning) };
  if (!isOnWholeTrip(event))
    return [{ ...named, says: (earlier) => afterWholeTrip(reportIn(event, earlier) ?? {}, event, tripEnded) }];
  const [stated, legs = []] = [Date.parse(event.time), meaning?.legs];
  if (!legs.length) return [{ ...named, says: () => ({ tripEnded: stated }) }];
  return legs.map(({ dispatch, split, arrived = event.time }, turn) => ({
    dispatch,
    split,
    says: ({ fate }) =>
      turn < legs.length - 1 && fate?.kind === 'arrived'
        ? {}
        : { fate: { ...fate, kind: 'arrived', at: Date.parse(arrived), stated } },
  }));
}
