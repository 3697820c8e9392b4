import { type Closure, eventKey, type EventOf, type LifelineEvent, selectorKey } from '#domain';
import type { SelectLinks } from './selected-links.js';

type Closing = EventOf<'lifeline.route.closed'>;
type Reopening = EventOf<'lifeline.route.reopened'>;

/** When each link is closed, from events in order of time. A reopening ends a closure; it does not erase it. */
export function foldClosures(
  stated: ReadonlyMap<string, Closure[]>,
  select: SelectLinks,
  events: readonly LifelineEvent[],
): Map<string, Closure[]> {
  const byLink = new Map(stated);
  const bySelector = new Map<string, Closure[]>();
  const byId = new Map<string, { event: Closing; closures: Closure[] }[]>();
  const append = <Value>(map: Map<string, Value[]>, key: string, values: Value[]) =>
    map.set(key, [...(map.get(key) ?? []), ...values]);
  const byName: Reopening[] = [];

  for (const event of events) {
    if (event.type === 'lifeline.route.closed') {
      const { from = event.time, until, underway = 'return' } = event.data;
      const key = eventKey(event);
      const closures = select(event.data).map((link) => {
        const closure = { from: Date.parse(from), until: until ? Date.parse(until) : Infinity, underway, event: key };
        append(byLink, link, [closure]);
        return closure;
      });
      append(bySelector, selectorKey(event.data), closures);
      append(byId, event.id, [{ event, closures }]);
    } else if (event.type === 'lifeline.route.reopened') {
      if (event.data.closure !== undefined) byName.push(event);
      else if (event.data.links)
        lift(
          select(event.data).flatMap((link) => byLink.get(link) ?? []),
          event,
        );
      else lift(bySelector.get(selectorKey(event.data)) ?? [], event);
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
