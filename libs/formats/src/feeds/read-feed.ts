import { type Doubt, inTimeOrder, InputError, isInForce, readAll, readEvent } from '#domain';
import { gunzip } from '../archive.js';
import { parseJson } from '../json.js';
import { isObject, quoted, type SourceFile } from '../reading.js';
import { readSheets } from '../tables/read-sheets.js';
import { syntaxOf } from '../text.js';
import { decodeAsTold } from '../told-encoding.js';
import { refuse } from '../times.js';
import { readXml, type XmlElement } from '../xml.js';
import { EventBatch, type FeedEvent, presentOf } from './event-batch.js';
import { readCap } from './cap.js';
import { type IndexEntry, indexEntriesOf } from './cap-index.js';
import { readClosureTable, ROAD_TAGS, STATUS_TAGS } from './closure-table.js';
import { isDatex, readDatex } from './datex.js';
import { digest } from './digest.js';
import { ForeignTable } from './foreign-table.js';
import { readNeedsTable } from './needs-table.js';
import type { Feed, FeedContext } from './notice.js';
import { open511Json } from './open511-xml.js';
import { isOpen511, readOpen511 } from './open511.js';
import { reconcile } from './reconcile.js';
import { isWzdx, readWzdx } from './wzdx.js';

const UNKNOWN = 'is not CAP, WZDx, Open511 or DATEX II';

/** A document that has been recognised. */
export type Page = Feed | CapPage | { format: 'needs'; table: ForeignTable };

export interface CapPage {
  format: 'CAP';
  alerts: XmlElement[];
  /** The entries whose alerts have not been fetched, with the reason if that was tried. */
  index: (IndexEntry & { failure?: string })[];
}

export interface FeedReport {
  format: string;
  /** Those that the history does not hold, in order of time. */
  events: FeedEvent[];
  repeated: number;
  doubts: Doubt[];
  /** Whether this reading has answered or restated a doubt of an earlier one. */
  answers: (earlier: Doubt) => boolean;
}

/** The caller's settings come first, then the mapping's, then the scenario's. */
function withHints(context: FeedContext): FeedContext {
  const {
    encoding,
    decimalMark,
    dateOrder,
    timeZone = context.scenario.timeZone,
  } = { ...context.mapping, ...context.hints };
  return { ...context, hints: { encoding, decimalMark, dateOrder, timeZone } };
}

export async function readPage(file: SourceFile, given: FeedContext): Promise<Page> {
  const context = withHints(given);
  const bytes = syntaxOf(file.bytes) === 'gzip' ? gunzip(file.bytes) : file.bytes;
  if (syntaxOf(bytes) === 'xml') return xmlPage(readXml(bytes, context), context);
  if (syntaxOf(bytes) === 'json') {
    const document = parseJson(await decodeAsTold(bytes, context));
    if (isObject(document) && isWzdx(document)) return readWzdx(document, context);
    return isObject(document) && isOpen511(document) ? readOpen511(document, context) : refuse(UNKNOWN);
  }
  const sheets = await readSheets([{ name: file.name, bytes }], context);
  if (sheets.every(({ rows }) => !rows.length)) refuse('is empty');
  const table = new ForeignTable(sheets, context);
  const { closures, needs } = context.mapping;
  if (closures) return readClosureTable(table, context);
  if (needs || table.tagged('#inneed', '#item', '#item+code', '#affected', '#targeted'))
    return { format: 'needs', table };
  if (table.tagged(...ROAD_TAGS, ...STATUS_TAGS)) return readClosureTable(table, context);
  return refuse(
    `${UNKNOWN}. A table needs HXL tags, or a mapping of its columns such as {"closures": {"via": "Road", "time": "Reported"}}`,
  );
}

function xmlPage(document: XmlElement, context: FeedContext): Page {
  const [root] = document.children;
  if (root?.name === 'open511') return readOpen511(open511Json(root), context);
  if (isDatex(document)) return readDatex(document, context);
  const alerts = document.find('alert');
  const isIndex = ['feed', 'rss'].includes(root?.name);
  if (!alerts.length && !isIndex) refuse(UNKNOWN);
  const index = isIndex ? indexEntriesOf(root) : [];
  if (index.length && !alerts.length && !context.polled)
    refuse('only links to its alerts, and only polling follows links; give the alerts themselves');
  return { format: 'CAP', alerts, index };
}

export const nextPageOf = (page: Page) => ('page' in page ? page.page?.next : undefined);

/** An entry can slip between two pages while they are read, so it has vanished only when two readings lack it. */
export function sparing(pages: Page[], earlier: Page[] | undefined): Page[] {
  const [first, ...rest] = pages;
  if (!rest.length || !('notices' in first)) return pages;
  const keys = earlier?.flatMap((page) => ('notices' in page ? page.notices.map(({ key }) => key.normalize()) : []));
  return [{ ...first, complete: first.complete && Boolean(keys), spared: new Set(keys) }, ...rest];
}

/** The events that the pages of one reading add to the history. */
export function eventsOf(pages: Page[], given: FeedContext): FeedReport {
  const context = withHints(given);
  const batch = new EventBatch(context);
  const [first] = pages;
  if (pages.some(({ format }) => format !== first.format)) throw InputError.at('', 'has pages of different formats');
  const alerts = pages.flatMap((page) => (page.format === 'CAP' ? page.alerts : []));
  const feeds = pages.filter((page) => 'notices' in page);
  if (first.format === 'CAP') {
    readCap(alerts, context, batch);
    doubtUnfetched(
      pages.flatMap((page) => (page.format === 'CAP' ? page.index : [])),
      context,
      batch,
    );
  }
  for (const page of pages) if (page.format === 'needs') readNeedsTable(page.table, context, batch);
  if (feeds.length) {
    const isWhole = feeds[0].page?.first !== false && !feeds.at(-1)?.page?.next;
    if (!isWhole) context.note('this is only part of the feed, so nothing is reopened for being absent');
    const [notices, sources] = [
      feeds.flatMap((feed) => feed.notices),
      feeds.flatMap((feed) => feed.sources.map((name) => name.normalize())),
    ];
    const complete = isWhole && feeds.every((feed) => feed.complete);
    const absence = (source: string) =>
      isWhole && feeds.every((feed) => feed.absence?.(source)) ? feeds[0].absence?.(source) : undefined;
    reconcile({ ...feeds[0], notices, sources, complete, absence }, context, batch);
  }
  readAll(batch.events, readEvent, (error, { id }) => error.within(`the event ${id}`));
  return {
    format: first.format === 'needs' ? 'table' : first.format,
    events: inTimeOrder(batch.events),
    repeated: batch.repeated,
    ...batch.doubts.close(),
  };
}

function doubtUnfetched(index: CapPage['index'], context: FeedContext, { doubts }: EventBatch): void {
  const [source, time] = [context.mapping.source ?? 'cap-index', presentOf(context)];
  doubts.forgetAll([source], ({ kind }) => kind === 'unreadable');
  for (const { title, link, failure = 'it only links to its alert, and only polling follows links' } of index)
    doubts.unreadable({ source, key: digest({ title, link }), label: quoted(title), time }, failure);
}

/** The doubts that stand after a reading. Those whose news has run out are dropped. */
export function doubtsAfter(earlier: Doubt[], { doubts, answers }: FeedReport, now: number): Doubt[] {
  const fresh = new Set(doubts.map(({ id }) => id));
  const first = new Map(earlier.map(({ id, time }) => [id, time]));
  return [
    ...earlier.filter((doubt) => !fresh.has(doubt.id) && !answers(doubt)),
    ...doubts.map((doubt) => ({ ...doubt, time: first.get(doubt.id) ?? doubt.time })),
  ].filter((doubt) => isInForce(doubt, now));
}

export async function readFeed(file: SourceFile, context: FeedContext): Promise<FeedReport> {
  return eventsOf([await readPage(file, context)], context);
}
