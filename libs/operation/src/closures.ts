import { append } from '#collections';
import { type Closure, eventKey, type EventOf, type LifelineEvent, selectorKey, type Span } from '#domain';
import type { Selection } from './selected-links.js';

export type Closing = EventOf<'lifeline.route.closed'>;
export type Reopening = EventOf<'lifeline.route.reopened'>;
type Warning = EventOf<'lifeline.route.threatened'>;
export type RouteChange = EventOf<'lifeline.route.changed'>;

/** When each link is closed as a whole. */
export function linkClosures({ byLink }: Trace): Map<string, Closure[]> {
  const real = [...byLink].map(
    ([link, closures]) => [link, closures.filter(({ from, until }) => from < until)] as const,
  );
  return new Map(real.filter(([, closures]) => closures.length));
}

export interface Trace {
  byLink: Map<string, Closure[]>;
  /** When each event that closes, limits or slows road segments holds, oldest first. */
  onRoads: Map<Closing | RouteChange, Span>;
  /** When the last link of each closing event opens; for one without links, when it is withdrawn. */
  ends: Map<Closing, number>;
  /** From when each warning was given until it ends or is withdrawn by its id, oldest first. */
  threats: Map<Warning, Span>;
  /** The reopenings that found no closure. */
  idle: Reopening[];
}

/** Follows events in order of time. A reopening ends a closure; it does not erase it. */
export function traceClosures(
  stated: ReadonlyMap<string, Closure[]>,
  select: Selection,
  events: readonly LifelineEvent[],
): Trace {
  const byLink = new Map([...stated].map(([link, closures]) => [link, [...closures]]));
  // A reopening empties these two, because a later one could not end the same closures any sooner.
  const unlifted = new Map([...stated].map(([link, closures]) => [link, [...closures]]));
  const bySelector = new Map<string, Span[]>();
  const byId = new Map<string, { event: Closing | RouteChange | Warning; closures: Span[] }[]>();
  const onRoads: Trace['onRoads'] = new Map();
  const threats: Trace['threats'] = new Map();
  const byName: Reopening[] = [];
  const idle: Reopening[] = [];

  for (const event of events) {
    if (event.type === 'lifeline.route.closed') {
      const { from = event.time, until, underway = 'return' } = event.data;
      const span = { from: Date.parse(from), until: until ? Date.parse(until) : Infinity };
      const template = { ...span, underway, event: eventKey(event) };
      const ofLinks = select.whole(event.data).map((link) => {
        const closure = { ...template };
        append(byLink, link, closure);
        append(unlifted, link, closure);
        return closure;
      });
      if (select.segments(event.data).length) onRoads.set(event, span);
      const closures = ofLinks.length && !onRoads.has(event) ? ofLinks : [...ofLinks, span];
      const selector = selectorKey(event.data);
      for (const closure of closures) append(bySelector, selector, closure);
      append(byId, event.id, { event, closures });
    } else if (event.type === 'lifeline.route.changed') {
      if (!restrictsRoads(event) || !select.segments(event.data).length) continue;
      const span = spanOf(event);
      onRoads.set(event, span);
      append(byId, event.id, { event, closures: [span] });
    } else if (event.type === 'lifeline.route.threatened') {
      const span = spanOf(event);
      threats.set(event, span);
      append(byId, event.id, { event, closures: [span] });
    } else if (event.type === 'lifeline.route.reopened' && event.data.closure !== undefined) byName.push(event);
    else if (event.type === 'lifeline.route.reopened') {
      const closures =
        event.data.links && !event.data.segments
          ? select.whole(event.data).flatMap((link) => unlifted.get(link)?.splice(0) ?? [])
          : (bySelector.get(selectorKey(event.data))?.splice(0) ?? []);
      if (!closures.length) idle.push(event);
      lift(closures, event);
    }
  }

  // These come last, so that a reopening finds its closure even when both carry the same time.
  for (const reopening of byName) {
    const named = byId.get(reopening.data.closure ?? '') ?? [];
    // Ids are only unique within a source. Another source's closure is meant if there is just one by that id.
    const meant =
      named.find(({ event }) => event.source === reopening.source) ?? (named.length === 1 ? named[0] : undefined);
    if (!meant) idle.push(reopening);
    else if (Date.parse(meant.event.time) <= Date.parse(reopening.time)) lift(meant.closures, reopening);
  }

  const endOf = (closures: Span[]) => closures.reduce((last, { until }) => Math.max(last, until), -Infinity);
  const ends = new Map(
    [...byId.values()]
      .flat()
      .flatMap(({ event, closures }) => (event.type === 'lifeline.route.closed' ? [[event, endOf(closures)]] : [])),
  );
  return { byLink, onRoads, ends, threats, idle };
}

export const restrictsRoads = ({ data }: RouteChange) => (data.maxGrossKg ?? data.speedKmh) !== undefined;

export function spanOf({ time, data }: { time: string; data: { until?: string } }): Span {
  return { from: Date.parse(time), until: data.until ? Date.parse(data.until) : Infinity };
}

function lift(closures: Span[], { time }: Reopening): void {
  for (const closure of closures) closure.until = Math.min(closure.until, Date.parse(time));
}
