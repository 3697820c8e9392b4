import { groupBy } from '#collections';
import {
  type Dispatch,
  eventKey,
  initialConditions,
  inTimeOrder,
  type LifelineEvent,
  selectorKey,
  type Span,
} from '#domain';
import { type Closing, traceClosures } from '../closures.js';
import type { Operation } from '../operation.js';
import { linkSelector } from '../selected-links.js';
import { unmatchedNews } from '../unmatched-news.js';

const overlap = (a: Span, b: Span) => a.from <= b.until && b.from <= a.until;

/** The closures and restrictions that had ended by a time and that no dispatch which stays can have met, with their reopenings. */
export function spentClosures(operation: Operation, staying: readonly Dispatch[], until: number): LifelineEvent[] {
  const { scenario, conditions, news } = operation;
  const events = inTimeOrder(news.filter(({ type }) => type.startsWith('lifeline.route.')));
  const select = linkSelector(scenario, conditions.scenario);
  const { byLink, onRoads, ends, threats } = traceClosures(
    initialConditions(conditions.scenario).closures,
    select,
    events,
  );
  const drives = staying.flatMap(({ id, link, depart, arrive, status }) => {
    const { left = Infinity, fate } = conditions.reports.get(id) ?? {};
    const from = Math.min(left, Date.parse(depart));
    const ends = status === 'lost' ? fate?.stated : arrive && Date.parse(arrive);
    return from <= until ? [{ link, from, until: Number(ends ?? Infinity) }] : [];
  });
  const drivesOn = groupBy(drives, ({ link }) => link);
  const onLinks = [...byLink].flatMap(([link, closures]) => closures.map((closure) => ({ link, ...closure })));
  const met = new Set(
    onLinks.filter((one) => drivesOn.get(one.link)?.some((drive) => overlap(one, drive))).map(({ event }) => event),
  );
  const unmatched = unmatchedNews(scenario, conditions.scenario, news);
  const inDoubt = new Set<LifelineEvent>(unmatched.flatMap(({ event, meant }) => [event, ...meant]));
  const isOld = (event: LifelineEvent) => Date.parse(event.time) <= until && !inDoubt.has(event);
  const reopenings = events.filter((event) => event.type === 'lifeline.route.reopened');
  const namedSince = new Set(reopenings.filter((event) => !isOld(event)).map(({ data }) => data.closure));

  const lasts = new Map([...[...onRoads, ...threats].map(([event, span]) => [event, span.until] as const), ...ends]);
  const warnings = [
    ...(scenario.threats ?? []).map((data) => ({ data, known: -Infinity, last: Date.parse(data.until ?? '') })),
    ...[...threats].map(([{ data }, { from, until }]) => ({ data, known: from, last: until })),
  ].filter(({ data, last }) => !(last <= until || Date.parse(data.by ?? '') <= until));
  const warned = new Set(warnings.map(({ data }) => selectorKey(data)));
  const shares = <Id>(one: readonly Id[], other: readonly Id[]) => one.some((id) => other.includes(id));
  // The warning would stand again without the closure that it came true with.
  const endsWarning = ({ time, data }: Closing) =>
    warnings.some(
      (warning) =>
        warning.known <= Date.parse(time) &&
        (shares(select.whole(warning.data), select.whole(data)) ||
          shares(select.segments(warning.data), select.segments(data))),
    );
  const isSpent = ([event, last]: Entry<typeof lasts>) => {
    // A warning goes when none with its selector stands, itself included, since it may have replaced that one.
    if (event.type === 'lifeline.route.threatened')
      return isOld(event) && !namedSince.has(event.id) && !warned.has(selectorKey(event.data));
    if (event.type === 'lifeline.route.closed' && endsWarning(event)) return false;
    const span = onRoads.get(event);
    const isMet = met.has(eventKey(event)) || (span && drives.some((drive) => overlap(span, drive)));
    // A restriction that also sets other terms may outlast its part on the roads.
    const stated = event.type === 'lifeline.route.changed' ? Date.parse(event.data.until ?? '') : last;
    return isOld(event) && last <= until && stated <= until && !isMet && !namedSince.has(event.id);
  };
  const spent = new Set([...lasts].filter(isSpent).map(([event]) => event));
  const spentKeys = new Set([...spent].map(eventKey));
  const standing = [...lasts.keys()].filter((event) => !spent.has(event));
  const standingRoads = [...onRoads.keys()].filter((event) => !spent.has(event));
  const standingIds = new Set(standing.map(({ id }) => id));
  const liftedAt = new Set([
    ...onLinks.flatMap(({ event = '', until }) => (spentKeys.has(event) ? [] : [until])),
    ...standing.flatMap((event) => lasts.get(event)),
    ...standingRoads.map((event) => onRoads.get(event)?.until),
  ]);
  const hasLifted = ({ time, data }: (typeof reopenings)[number]) =>
    data.closure !== undefined
      ? standingIds.has(data.closure)
      : liftedAt.has(Date.parse(time)) ||
        (!!data.links && standingRoads.some((event) => Date.parse(event.time) <= Date.parse(time)));
  return [...spent, ...reopenings.filter((event) => isOld(event) && !hasLifted(event))];
}

type Entry<Rows> = Rows extends Map<infer Key, infer Value> ? [Key, Value] : never;
