import { isDeepStrictEqual } from 'node:util';
import {
  attributionOf,
  eventKey,
  formatTime,
  type LifelineEvent,
  type Order,
  type Outline,
  type Report,
  sumOfLoads,
} from '#domain';

/**
 * By event key: the dispatch that an order's id stood for when it was taken in, or null for an order or a report
 * that could have no effect. The log alone cannot tell, because the ids come from the plans.
 */
export type Meanings = Readonly<Record<string, Outline | null>>;

export type DispatchEvent = Extract<LifelineEvent, { type: `lifeline.dispatch.${string}` }>;

export function isAboutDispatch(event: LifelineEvent): event is DispatchEvent {
  return event.type.startsWith('lifeline.dispatch.');
}

const inEffect = (events: readonly LifelineEvent[], meanings: Meanings) =>
  events.filter(isAboutDispatch).filter((event) => meanings[eventKey(event)] !== null);

/** The last order on each dispatch, from events in order of time. */
export function foldOrders(events: readonly LifelineEvent[], meanings: Meanings): Map<string, Order> {
  const orders = new Map<string, Order>();
  for (const event of inEffect(events, meanings)) {
    const { type, data } = event;
    const earlier = orders.get(data.dispatch);
    const meant: Partial<Outline> | undefined = meanings[eventKey(event)] ?? earlier;
    const stated = { dispatch: data.dispatch, confirmed: false, event: attributionOf(event) };
    let order: Order | undefined;
    if (type === 'lifeline.dispatch.added') order = { ...stated, kind: 'added', ...amended({}, data) };
    else if (type === 'lifeline.dispatch.rejected')
      order = { ...stated, kind: 'rejected', ...amended(meant, {}), ...data };
    else if (type === 'lifeline.dispatch.pinned' || type === 'lifeline.dispatch.confirmed') {
      const outline = amended(meant, data);
      const stillConfirmed = !!earlier?.confirmed && isDeepStrictEqual(outline, amended(earlier, {}));
      const confirmed = type === 'lifeline.dispatch.confirmed' || stillConfirmed;
      order = { ...stated, kind: earlier?.kind === 'added' ? 'added' : 'pinned', confirmed, ...outline };
    } else if (type !== 'lifeline.dispatch.unpinned') continue;
    orders.delete(data.dispatch);
    if (order) orders.set(data.dispatch, order);
  }
  return orders;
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
  const reports = new Map<string, Report>();
  for (const event of inEffect(events, meanings)) {
    const earlier = reports.get(event.data.dispatch);
    const report = reportIn(event, earlier);
    if (report) reports.set(event.data.dispatch, { ...earlier, ...report });
  }
  return reports;
}

export function reportIn({ type, time, data }: DispatchEvent, earlier: Report = {}): Report | undefined {
  const stated = Date.parse(time);
  const happened = (at = time) => Math.min(stated, Date.parse(at));
  switch (type) {
    case 'lifeline.dispatch.departed':
      return { left: happened(data.at), ...(data.load && { load: data.load }) };
    case 'lifeline.dispatch.delayed':
      return { fate: { kind: 'delayed', at: data.arrive ? Date.parse(data.arrive) : Infinity, stated } };
    case 'lifeline.dispatch.arrived':
      return { fate: { kind: 'arrived', at: happened(data.at), stated } };
    case 'lifeline.dispatch.lost':
      return data.load
        ? { lost: sumOfLoads([earlier.lost ?? {}, data.load]) }
        : { fate: { kind: 'lost', at: Infinity, stated } };
    default:
      return undefined;
  }
}
