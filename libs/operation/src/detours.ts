import {
  type Conditions,
  eventKey,
  type LifelineEvent,
  type Link,
  type LinkChange,
  type LinkTerms,
  type Scenario,
  selectorKey,
  type Span,
  termsAt,
} from '#domain';
import {
  effectsOn,
  type LinkEffects,
  openRoads,
  type Restriction,
  type RoadSystem,
  rounded,
  weightLimitOn,
} from '#roads';
import type { Trace } from './closures.js';

/** What the news says of the roads, and what follows for the links over them. */
export interface RoadNews {
  roads: RoadSystem;
  restrictions: Restriction[];
  /** By link id. */
  effects: ReadonlyMap<string, LinkEffects>;
}

/** Undefined while there is none. The events are in order of time. */
export function roadNewsOf(
  stated: Scenario,
  events: readonly LifelineEvent[],
  { onRoads }: Trace,
): RoadNews | undefined {
  if (!stated.roads || !onRoads.size) return undefined;
  const roads = openRoads(stated.roads);
  const restrictions = restrictionsIn(roads, onRoads);
  const said = events.flatMap(({ type, time, data }) =>
    type === 'lifeline.route.reopened' && data.links
      ? data.links.map((link) => ({ link, time: Date.parse(time) }))
      : [],
  );
  const known = new Map(restrictions.map(({ event, known }) => [event, known]));
  const reopenings = new Map<string, Map<string, number>>();
  // Reopening a link lifts, for that link, the road closures that leave it no way round. One that it drives round stays.
  for (;;) {
    const effects = effectsOn(roads, stated.links, restrictions, reopenings);
    let isSettled = true;
    for (const { link, time } of said) {
      const lifted = reopenings.get(link) ?? new Map<string, number>();
      for (const { event = '', until } of effects.get(link)?.closures ?? []) {
        if (until <= time || (known.get(event) ?? 0) > time || lifted.has(event)) continue;
        reopenings.set(link, lifted.set(event, time));
        isSettled = false;
      }
    }
    if (isSettled) return { roads, restrictions, effects };
  }
}

/** A later weight limit or speed replaces one with the same selector, for as long as it holds. */
function restrictionsIn(roads: RoadSystem, onRoads: Trace['onRoads']): Restriction[] {
  const later = new Map<string, Span[]>();
  const latestFirst = [...onRoads].reverse().flatMap(([event, span]): Restriction[] => {
    if (span.from >= span.until) return [];
    const common = { event: eventKey(event), known: Date.parse(event.time), segments: roads.select(event.data) };
    if (event.type === 'lifeline.route.closed')
      return [{ ...common, ...span, underway: event.data.underway ?? 'return' }];
    return (['maxGrossKg', 'speedKmh'] as const).flatMap((field) => {
      if (event.data[field] === undefined) return [];
      const key = `${field} ${selectorKey({ ...event.data, mode: undefined })}`;
      const others = later.get(key) ?? [];
      later.set(key, [...others, span]);
      return others.reduce(without, [span]).map((part) => ({ ...common, ...part, [field]: event.data[field] }));
    });
  });
  return latestFirst.reverse();
}

function without(spans: Span[], gap: Span): Span[] {
  return spans
    .flatMap(({ from, until }) => [
      { from, until: Math.min(until, gap.from) },
      { from: Math.max(from, gap.until), until },
    ])
    .filter(({ from, until }) => from < until);
}

/** States detours as changes of their links, which is all that the planner and the checker know of them. */
export function withDetours(conditions: Conditions, news: RoadNews | undefined): Conditions {
  if (!news?.effects.size) return conditions;
  const [closures, linkChanges] = [new Map(conditions.closures), new Map(conditions.linkChanges)];
  const diversions: Conditions['diversions'] = new Map();
  const extend = <Row>(rows: Map<string, Row[]>, link: string, more: Row[]) =>
    more.length && rows.set(link, [...(rows.get(link) ?? []), ...more]);
  for (const link of conditions.scenario.links) {
    const effects = news.effects.get(link.id);
    // A link to a place that has moved no longer follows the roads.
    if (!effects || link.routedForKg === undefined) continue;
    extend(closures, link.id, effects.closures);
    extend(linkChanges, link.id, changesOf(conditions, link, effects, news.roads));
    const hoursAt = (time: number, hours: number) =>
      lengthened(termsAt(conditions, link, time).hours, hours - effects.usual.hours);
    extend(
      diversions,
      link.id,
      effects.diversions.map((one) => ({ ...one, hours: hoursAt(one.from, one.hours) })),
    );
  }
  return { ...conditions, closures, linkChanges, ...(diversions.size && { diversions }) };
}

const lengthened = (stated: number, further: number) => Math.max(0, rounded(stated + further, 4));

/** A detour adds to the hours and km that a link has at the time, so that a user's own figures still count. */
function changesOf(conditions: Conditions, link: Link, effects: LinkEffects, { network }: RoadSystem): LinkChange[] {
  const { usual, detours, limits, gaps } = effects;
  const edges = (conditions.linkChanges.get(link.id) ?? []).flatMap(({ from, until }) => [from, until]);
  const during = ({ from, until }: Span, change: (terms: LinkTerms) => Partial<LinkTerms>) =>
    [from, ...new Set(edges.filter((time) => from < time && time < until))]
      .sort((a, b) => a - b)
      .map((start, turn, starts) => ({
        from: start,
        until: starts[turn + 1] ?? until,
        terms: change(termsAt(conditions, link, start)),
      }));
  const limitedTo = (maxGrossKg: number, terms: LinkTerms) =>
    maxGrossKg < (terms.maxGrossKg ?? Infinity) ? { maxGrossKg } : {};
  return [
    ...detours.flatMap(({ drive, ...span }) =>
      during(span, (terms) => ({
        hours: lengthened(terms.hours, drive.hours - usual.hours),
        km: lengthened(terms.km ?? usual.km, drive.km - usual.km),
        ...limitedTo(weightLimitOn(network, drive.arcs), terms),
      })),
    ),
    ...limits.flatMap((limit) => during(limit, (terms) => limitedTo(limit.maxGrossKg, terms))),
    ...gaps.map((gap) => ({ ...gap, terms: { maxVehicles: 0 } })),
  ];
}
