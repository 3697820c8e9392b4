import { eventKey, formatTime, type Selector, selectLinks, someOf } from '#domain';
import { type Blocked, blockedBy, linksIn, notIn, selectorOf } from './blocked.js';
import { type EventBatch, presentOf } from './event-batch.js';
import { digest } from './digest.js';
import type { Entry } from './doubt-log.js';
import { type Closing, closingData, type Feed, type FeedContext, type Notice, type Verdict } from './notice.js';
import { type Past, pastOf, type Standing } from './past.js';
import { type Match, RoadMap } from './road-map.js';

const keyOf = ({ source, key }: Notice) => eventKey({ source: source.normalize(), id: key.normalize() });

/** Adds the events that bring the history up to what a feed now says. */
export function reconcile(feed: Feed, context: FeedContext, batch: EventBatch): void {
  const reading = new Reconciliation(feed, context, batch);
  // Pages shift while they are read, so a notice can come twice.
  const latest = new Map<string, Notice>();
  for (const notice of feed.notices) {
    const other = latest.get(keyOf(notice));
    if (!other || (notice.time ?? 0) >= (other.time ?? 0)) latest.set(keyOf(notice), notice);
  }
  const pasts = pastOf(context.history);
  for (const [name, notice] of latest) reading.take(notice, pasts.get(name));
  reading.conclude([...pasts].flatMap(([name, past]) => (latest.has(name) ? [] : [past])));
}

class Reconciliation {
  private readonly roads: RoadMap;
  private readonly present: number;

  constructor(
    private readonly feed: Feed,
    private readonly context: FeedContext,
    private readonly batch: EventBatch,
  ) {
    this.roads = new RoadMap(context);
    this.present =
      feed.time ??
      presentOf(
        context,
        feed.notices.map(({ time }) => time),
      );
  }

  take(notice: Notice, past: Past | undefined): void {
    const { feed, batch, present } = this;
    const { source, key, label, verdict } = notice;
    const version = Math.min(notice.time ?? present, feed.time ?? Infinity);
    const time = !past || version > past.latest ? version : Math.max(present, past.latest);
    const entry = { source, key, label, time };
    if ('unreadable' in verdict)
      return batch.doubts.unreadable(
        entry,
        verdict.unreadable,
        verdict.place && this.suspectedAt(verdict.place, entry),
      );
    if (past && feed.format !== 'table' && (feed.time === undefined ? version < past.version : feed.time < past.latest))
      return batch.skip(key, 'a later version has been read');
    batch.doubts.forget(entry);
    const standing = past?.standing ?? [];
    if ('unclear' in verdict || 'unplaced' in verdict) return this.leaveAsItIs(entry, verdict, standing);
    if ('open' in verdict || !verdict.spans.some(({ from, until }) => from < until)) {
      batch.skip(
        label ?? key,
        'open' in verdict ? verdict.open : "it is in force at no time in the scenario's horizon",
      );
      return this.end(source, standing, 'ended', time);
    }
    this.restate(entry, version, verdict, past);
  }

  /** Deals with the closures whose entries the feed no longer lists. */
  conclude(absent: Past[]): void {
    const { feed, context, batch, present } = this;
    const isWhole = feed.complete && !context.mapping.partial;
    if (isWhole) batch.doubts.forgetAll(feed.sources, ({ time }) => Date.parse(time) <= present);
    // A row that has been mended has another key.
    if (feed.format === 'table') batch.doubts.forgetAll(feed.sources, ({ kind }) => kind === 'unreadable');
    const successors = feed.notices.filter(({ follows }) => follows);
    for (const past of absent) {
      const { source, key } = past;
      const standing = past.standing.filter(({ until }) => until > present);
      if (!standing.length || feed.spared?.has(key) || (feed.time ?? Infinity) < past.latest) continue;
      const entry = { source, key, label: this.nameOf(past), time: Math.max(present, past.latest) };
      const successor = successors.findLast(
        ({ follows, time = present, source: own }) =>
          own.normalize() === source && time >= past.version && follows?.(key, past.version, standing[0]),
      );
      const reason = successor
        ? `it has left the table, and ${successor.label} is about the same place, but does not say that it is open`
        : !context.mapping.partial && feed.absence?.(source);
      if (successor?.clears) this.end(source, standing, 'ended', Math.max(successor.time ?? present, past.latest));
      else if (isWhole && feed.sources.includes(source)) this.end(source, standing, 'gone', entry.time);
      else {
        if (reason) this.keep(entry, reason, standing);
        continue;
      }
      batch.doubts.forget(entry);
    }
  }

  private restate(entry: Entry, version: number, closing: Closing, past: Past | undefined): void {
    const { batch, context } = this;
    const { source, key, time } = entry;
    const { reopened } = closing;
    const where = this.onRoads(closing.where, entry);
    const standing = past?.standing ?? [];
    const match = this.matchOf(where);
    const earlier = match.isVague ? notIn(this.blockedIn(standing), match.blocked) : [];
    const blocked = [...earlier, ...match.blocked];
    const selector =
      earlier.length && !match.blocked.length
        ? standing[0].selector
        : Array.isArray(where)
          ? blocked.length && selectorOf(blocked)
          : where;
    const spans = closing.spans.filter(({ from, until }) => from < until);
    const wanted = new Map(
      spans
        .flatMap((span) => (selector ? [closingData(selector, span, context.mapping)] : []))
        .map((data) => [digest(data), data]),
    );
    this.end(
      source,
      standing.filter(({ content }) => !wanted.has(content)),
      'ended',
      time,
    );
    const closures = [...wanted].map(([content, data]) => {
      let id =
        standing.find((closure) => closure.content === content)?.id ??
        (reopened === undefined ? undefined : past?.stated.get(content));
      if (id === undefined) {
        id = batch.unusedId(source, `${key}@${formatTime(version)}#${content}`);
        batch.add(source, id, 'lifeline.route.closed', time, data);
      } else batch.repeated++;
      if (reopened !== undefined) this.end(source, [{ id }], 'ended', Math.max(reopened, version));
      return { source, id };
    });
    const inForce = spans.map(({ from, until }) => ({ from, until: Math.min(until, reopened ?? Infinity) }));
    batch.doubts.onMatch(entry, { ...closing, spans: inForce }, match, { closures, earlier });
  }

  /** Neither closes nor reopens, but asks where the answer could matter. */
  private leaveAsItIs(
    entry: Entry,
    verdict: Extract<Verdict, { unclear: string } | { unplaced: string }>,
    standing: Standing[],
  ): void {
    const { doubts } = this.batch;
    const current = standing.filter(({ until }) => until > this.present);
    if (current.length) return this.keep(entry, 'unclear' in verdict ? verdict.unclear : verdict.unplaced, current);
    if ('unplaced' in verdict) return doubts.raise(entry, 'unmatched', verdict.unplaced, verdict);
    const { unclear, suspected } = verdict;
    const meant = suspected && this.suspectedAt(suspected.where, entry);
    if (meant?.suggested.length || meant?.place)
      doubts.raise(entry, 'unmatched', unclear, { ...meant, spans: suspected?.spans });
    else this.batch.skip(entry.label ?? entry.key, unclear);
  }

  /** A road closure grounds no helicopter, though its link may share a node or a name with the road. */
  private onRoads(where: Closing['where'], { key, label = key }: Entry): Closing['where'] {
    const { scenario, mapping, note } = this.context;
    // A row that gives a link's id means that link, unless the mapping rules out its mode.
    if (Array.isArray(where) || (where.links && !mapping.modes)) return where;
    const all = selectLinks(scenario, where);
    const roads = all.filter(({ mode }) => this.roads.modes.includes(mode));
    const modes = [...new Set(roads.map(({ mode }) => mode))];
    const others = all.filter((link) => !roads.includes(link)).map(({ id }) => id);
    // A place that is cut off may be given an airlift later.
    if (!others.length)
      return where.node !== undefined && this.roads.modes.length === 1
        ? { ...where, mode: this.roads.modes[0] }
        : where;
    if (!mapping.modes)
      note(`${label}: only road links close, not ${someOf(others)}; modes in a mapping can say otherwise`);
    if (modes.length > 1) return { links: roads.map(({ id }) => id) };
    return { ...where, mode: modes[0] ?? this.roads.modes[0] ?? 'road' };
  }

  private suspectedAt(where: Closing['where'], entry: Entry): { suggested: string[]; place?: Selector } {
    const { blocked } = this.matchOf(this.onRoads(where, entry));
    const place = selectorOf(blocked);
    return { suggested: linksIn(this.context.scenario, blocked), ...(place.segments && { place }) };
  }

  private matchOf(where: Closing['where']): Match {
    if (Array.isArray(where)) return this.roads.match(where);
    const blocked = blockedBy(this.context.scenario, where);
    return { blocked, suggested: [], doubts: [], isVague: !blocked.length };
  }

  private blockedIn(standing: Standing[]): Blocked[] {
    return [...new Set(standing.flatMap(({ selector }) => blockedBy(this.context.scenario, selector)))];
  }

  /** A table's keys mean nothing to its reader. */
  private nameOf({ key, standing: [{ selector }] }: Past): string {
    const { via, node, links = [] }: Selector = selector;
    return this.feed.format === 'table' ? (via ?? node ?? (links.length ? someOf(links) : 'a road')) : key;
  }

  private keep(entry: Entry, reason: string, standing: Standing[]): void {
    const closures = standing.map(({ id }) => ({ source: entry.source, id }));
    const blocked = this.blockedIn(standing);
    const closed = linksIn(this.context.scenario, blocked);
    if (blocked.length) this.batch.doubts.raise(entry, 'kept', reason, { closures, closed });
  }

  private end(source: string, closures: { id: string }[], how: 'ended' | 'gone', time: number): void {
    for (const { id } of closures)
      this.batch.add(source, `${id}/${how}`, 'lifeline.route.reopened', time, { closure: id });
  }
}
