import { type Closure, eventKey, type EventOf, type LifelineEvent, selectorKey } from '#domain';
import { append } from './append.js';
import type { SelectLinks } from './selected-links.js';

export type Closing = EventOf<'lifeline.route.closed'>;
export type Reopening = EventOf<'lifeline.route.reopened'>;

/** When each link is closed, from events in order of time. A reopening ends a closure; it does not erase it. */
export function foldClosures(
  stated: ReadonlyMap<string, Closure[]>,
  select: SelectLinks,
  events: readonly LifelineEvent[],
): Map<string, Closure[]> {
  const real = [...traceClosures(stated, select, events).byLink].map(
    ([link, closures]) => [link, closures.filter(({ from, until }) => from < until)] as const,
  );
  return new Map(real.filter(([, closures]) => closures.length));
}

interface Trace {
  byLink: Map<string, Closure[]>;
  /** When the last link of each closing event opens; for one without links, when it is withdrawn. */
  ends: Map<Closing, number>;
  /** The reopenings that found no closure. */
  idle: Reopening[];
}

export function traceClosures(
  stated: ReadonlyMap<string, Closure[]>,
  select: SelectLinks,
  events: readonly LifelineEvent[],
): Trace {
  const byLink = new Map([...stated].map(([link, closures]) => [link, [...closures]]));
  // A reopening empties these two, because a later one could not end the same closures any sooner.
  const unlifted = new Map([...stated].map(([link, closures]) => [link, [...closures]]));
  const bySelector = new Map<string, Closure[]>();
  const byId = new Map<string, { event: Closing; closures: Closure[] }[]>();
  const byName: Reopening[] = [];
  const idle: Reopening[] = [];

  for (const event of events) {
    if (event.type === 'lifeline.route.closed') {
      const { from = event.time, until, underway = 'return' } = event.data;
      const span = { from: Date.parse(from), until: until ? Date.parse(until) : Infinity };
      const template = { ...span, underway, event: eventKey(event) };
      const ofLinks = select(event.data).map((link) => {
        const closure = { ...template };
        append(byLink, link, closure);
        append(unlifted, link, closure);
        return closure;
      });
      const closures = ofLinks.length ? ofLinks : [template];
      const selector = selectorKey(event.data);
      for (const closure of closures) append(bySelector, selector, closure);
      append(byId, event.id, { event, closures });
    } else if (event.type === 'lifeline.route.reopened' && event.data.closure !== undefined) byName.push(event);
    else if (event.type === 'lifeline.route.reopened') {
      const closures = event.data.links
        ? select(event.data).flatMap((link) => unlifted.get(link)?.splice(0) ?? [])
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

  const endOf = (closures: Closure[]) => closures.reduce((last, { until }) => Math.max(last, until), -Infinity);
  const ends = new Map([...byId.values()].flat().map(({ event, closures }) => [event, endOf(closures)]));
  return { byLink, ends, idle };
}

function lift(closures: Closure[], { time }: Reopening): void {
  for (const closure of closures) closure.until = Math.min(closure.until, Date.parse(time));
}
