import { type Closure, eventKey, type EventOf, type LifelineEvent, selectorKey } from '#domain';
import { append } from './append.js';
import type { SelectLinks } from './selected-links.js';

type Closing = EventOf<'lifeline.route.closed'>;
type Reopening = EventOf<'lifeline.route.reopened'>;

/** When each link is closed, from events in order of time. A reopening ends a closure; it does not erase it. */
export function foldClosures(
  stated: ReadonlyMap<string, Closure[]>,
  select: SelectLinks,
  events: readonly LifelineEvent[],
): Map<string, Closure[]> {
  const byLink = new Map([...stated].map(([link, closures]) => [link, [...closures]]));
  // A reopening empties these two, because a later one could not end the same closures any sooner.
  const unlifted = new Map([...stated].map(([link, closures]) => [link, [...closures]]));
  const bySelector = new Map<string, Closure[]>();
  const byId = new Map<string, { event: Closing; closures: Closure[] }[]>();
  const byName: Reopening[] = [];

  for (const event of events) {
    if (event.type === 'lifeline.route.closed') {
      const { from = event.time, until, underway = 'return' } = event.data;
      const key = eventKey(event);
      const selector = selectorKey(event.data);
      const closures = select(event.data).map((link) => {
        const closure = { from: Date.parse(from), until: until ? Date.parse(until) : Infinity, underway, event: key };
        append(byLink, link, closure);
        append(unlifted, link, closure);
        append(bySelector, selector, closure);
        return closure;
      });
      append(byId, event.id, { event, closures });
    } else if (event.type === 'lifeline.route.reopened') {
      if (event.data.closure !== undefined) byName.push(event);
      else if (event.data.links)
        lift(
          select(event.data).flatMap((link) => unlifted.get(link)?.splice(0) ?? []),
          event,
        );
      else lift(bySelector.get(selectorKey(event.data))?.splice(0) ?? [], event);
    }
  }

  // These come last, so that a reopening finds its closure even when both carry the same time.
  for (const reopening of byName) {
    const named = byId.get(reopening.data.closure ?? '') ?? [];
    // Ids are only unique within a source. Another source's closure is meant if there is just one by that id.
    const meant =
      named.find(({ event }) => event.source === reopening.source) ?? (named.length === 1 ? named[0] : undefined);
    if (meant && Date.parse(meant.event.time) <= Date.parse(reopening.time)) lift(meant.closures, reopening);
  }

  const real = [...byLink].map(
    ([link, closures]) => [link, closures.filter(({ from, until }) => from < until)] as const,
  );
  return new Map(real.filter(([, closures]) => closures.length));
}

function lift(closures: Closure[], { time }: Reopening): void {
  for (const closure of closures) closure.until = Math.min(closure.until, Date.parse(time));
}
