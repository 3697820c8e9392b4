import { groupBy } from '#collections';
import {
  type Conditions,
  eventKey,
  type LifelineEvent,
  type Scenario,
  selectorKey,
  selectorSchema,
  type Span,
  type StatedThreat,
  type Threat,
} from '#domain';
import type { Trace } from '../closures.js';
import type { Selection } from '../selected-links.js';

interface Statement extends Span {
  data: StatedThreat;
  event?: string;
  known: number;
}

const overlap = (a: Span, b: Span) => a.from < b.until && b.from < a.until;

/** The threats that the scenario and the news leave standing. Those that time has run out on are still among them. */
export function foldThreats(
  stated: Scenario,
  events: readonly LifelineEvent[],
  trace: Trace,
  select: Selection,
): Pick<Conditions, 'threats'> {
  const statements = standing(statementsIn(stated, trace));
  if (!statements.length) return {};
  const closings = new Map(
    events.flatMap((event) => (event.type === 'lifeline.route.closed' ? [[eventKey(event), event.time]] : [])),
  );
  const threats = statements.flatMap((statement): Threat[] => {
    const { data, event, known, from, until } = statement;
    const { chance, by } = data;
    const selector = Object.fromEntries(Object.entries(data).filter(([field]) => field in selectorSchema.shape));
    const overtakes = (closure: Span, time = '') => Date.parse(time) >= known && overlap(closure, statement);
    const [allLinks, allSegments] = [select.whole(data), select.segments(data)];
    const links = allLinks.filter(
      (link) => !trace.byLink.get(link)?.some((closure) => overtakes(closure, closings.get(closure.event ?? ''))),
    );
    const closed = new Set(
      [...(allSegments.length ? trace.onRoads : [])].flatMap(([news, span]) =>
        news.type === 'lifeline.route.closed' && overtakes(span, news.time) ? select.segments(news.data) : [],
      ),
    );
    const segments = allSegments.filter((segment) => !closed.has(segment));
    // One that never touched a link stays, so that it can be flagged.
    if (allLinks.length + allSegments.length && !(links.length + segments.length)) return [];
    const routed = segments.length ? select.routed(segments.length < allSegments.length ? { segments } : data) : [];
    return [{ event, selector, chance, from, by: by ? Date.parse(by) : undefined, until, links, segments, routed }];
  });
  return threats.length ? { threats } : {};
}

/** Oldest first, without those that were withdrawn by their id. */
function statementsIn({ threats = [], time }: Scenario, trace: Trace): Statement[] {
  const spanOf = ({ from, until }: StatedThreat, stated: string) => ({
    from: Date.parse(from ?? stated),
    until: until ? Date.parse(until) : Infinity,
  });
  return [
    ...threats.map((data) => ({ data, known: -Infinity, ...spanOf(data, time.start) })),
    ...[...trace.threats].flatMap(([event, lifetime]) => {
      const span = spanOf(event.data, event.time);
      return lifetime.until < span.until
        ? []
        : { data: event.data, event: eventKey(event), known: lifetime.from, ...span };
    }),
  ];
}

/** A later statement replaces one with the same selector whose times it overlaps. */
function standing(statements: Statement[]): Statement[] {
  return [...groupBy(statements, ({ data }) => selectorKey(data)).values()].flatMap((alike) =>
    alike.filter(
      (one, turn) =>
        one.data.chance > 0 && !alike.slice(turn + 1).some((later) => later.event !== undefined && overlap(one, later)),
    ),
  );
}
