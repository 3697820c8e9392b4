import { eventKey, formatTime, type LifelineEvent } from '#domain';
import { type Bulletin, digest, presentOf } from './bulletin.js';
import type { Feed, FeedContext, Notice } from './notice.js';
import { RoadMap } from './road-map.js';

/** What earlier readings made of one notice. */
interface Past {
  source: string;
  key: string;
  /** Its closures that nothing has reopened, with the digests of what they say. */
  standing: { id: string; content: string; until: number }[];
  /** The contents of all its closures, and their ids. */
  stated: Map<string, string>;
  /** When the publisher last changed it, and when the last event about it was. */
  version: number;
  latest: number;
}

// The ids carry what a later reading needs, so the events are the only memory: NOTICE@VERSION#CONTENT.
const CLOSURE_ID = /^(.*)@([^@#]+)#([\da-f]{10})(?:-\d+)?(?:\/(ended|gone))?$/s;

function pastOf(history: LifelineEvent[]): Map<string, Past> {
  const pasts = new Map<string, Past>();
  const ids = new Set(history.map(eventKey));
  for (const { id, source, type, time, data } of history) {
    const [, key, version, content, end] = CLOSURE_ID.exec(id) ?? [];
    if (key === undefined || !type.startsWith('lifeline.route.')) continue;
    const past: Past = pasts.get(eventKey({ source, id: key })) ?? {
      source,
      key,
      standing: [],
      stated: new Map(),
      version: -Infinity,
      latest: -Infinity,
    };
    pasts.set(eventKey({ source, id: key }), past);
    past.latest = Math.max(past.latest, Date.parse(time));
    past.version = Math.max(past.version, Date.parse(end === 'ended' ? time : version) || -Infinity);
    if (type !== 'lifeline.route.closed') continue;
    past.stated.set(content, id);
    const isLifted = ['ended', 'gone'].some((how) => ids.has(eventKey({ source, id: `${id}/${how}` })));
    if (!isLifted) past.standing.push({ id, content, until: data.until ? Date.parse(data.until) : Infinity });
  }
  return pasts;
}

/** Adds the events that bring the history up to what a feed now says. */
export function reconcile(feed: Feed, context: FeedContext, bulletin: Bulletin): void {
  const roads = new RoadMap(context);
  const pasts = pastOf(context.history);
  const present =
    feed.time ??
    presentOf(
      context,
      feed.notices.map(({ time }) => time),
    );
  const keyOf = ({ source, key }: Notice) => eventKey({ source: source.normalize(), id: key.normalize() });
  const reopen = (source: string, closure: string, how: string, time: number) =>
    bulletin.add(source, `${closure}/${how}`, 'lifeline.route.reopened', time, { closure });

  /** The `data` of the closures that a notice calls for, by digest. */
  function closuresOf({ key, label = key, verdict }: Notice): Map<string, object> {
    const none = (reason: string) => (bulletin.skip(label, reason), new Map<string, object>());
    if (!('where' in verdict)) return none('open' in verdict ? verdict.open : verdict.unreadable);
    const links = Array.isArray(verdict.where) ? roads.linksAt(verdict.where) : undefined;
    if (typeof links === 'string') return none(links);
    const spans = verdict.spans.filter(({ from, until }) => from < until);
    if (!spans.length) return none("it is in force at no time in the scenario's horizon");
    const closings = spans.map((span) =>
      bulletin.closing(Array.isArray(verdict.where) ? { links } : verdict.where, span),
    );
    return new Map(closings.map((data) => [digest(data), data]));
  }

  // Pages shift while they are read, so a notice can come twice.
  const latest = new Map<string, Notice>();
  for (const notice of feed.notices) {
    const other = latest.get(keyOf(notice));
    if (!other || (notice.time ?? 0) >= (other.time ?? 0)) latest.set(keyOf(notice), notice);
  }

  for (const [name, notice] of latest) {
    const { source, key, verdict } = notice;
    const past = pasts.get(name);
    const version = Math.min(notice.time ?? present, feed.time ?? Infinity);
    if ('unreadable' in verdict) {
      bulletin.skip(key, `it cannot be read, so nothing changes: ${verdict.unreadable}`);
      continue;
    }
    if (
      past &&
      feed.format !== 'table' &&
      (feed.time === undefined ? version < past.version : feed.time < past.latest)
    ) {
      bulletin.skip(key, 'a later version has been read');
      continue;
    }
    const time = !past || version > past.latest ? version : Math.max(present, past.latest);
    const wanted = closuresOf(notice);
    const reopened = 'reopened' in verdict ? verdict.reopened : undefined;
    for (const { id, content } of past?.standing ?? []) if (!wanted.has(content)) reopen(source, id, 'ended', time);
    for (const [content, data] of wanted) {
      let id =
        past?.standing.find((closure) => closure.content === content)?.id ??
        (reopened === undefined ? undefined : past?.stated.get(content));
      if (id === undefined) {
        id = bulletin.unusedId(source, `${key}@${formatTime(version)}#${content}`);
        bulletin.add(source, id, 'lifeline.route.closed', time, data);
      } else bulletin.repeated++;
      if (reopened !== undefined) reopen(source, id, 'ended', Math.max(reopened, version));
    }
  }

  if (!feed.complete || context.mapping.partial) return;
  for (const [name, past] of pasts) {
    if (
      latest.has(name) ||
      feed.spared?.has(past.key) ||
      !feed.sources.includes(past.source) ||
      (feed.time ?? Infinity) < past.latest
    )
      continue;
    for (const { id, until } of past.standing)
      if (until > present) reopen(past.source, id, 'gone', Math.max(present, past.latest));
  }
}
