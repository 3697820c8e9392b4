import { InputError, type Selector } from '#domain';
import { quoted } from '../reading.js';
import type { Row } from '../tables/sheet.js';
import { refuse } from '../times.js';
import { digest } from './bulletin.js';
import { type ForeignTable, readEachRow } from './foreign-table.js';
import { nodeFinder } from './node-finder.js';
import { type Feed, type FeedContext, type Place, pointAt, type Verdict } from './notice.js';
import { wordsOf } from './road-names.js';

const CLOSED =
  /^(road |bridge |fully )?(closed|blocked|impassable|not passable|inaccessible|destroyed|collapsed|cut)\b/;
export const ROAD_TAGS = ['#road+name', '#road', '#loc+road', '#route'];
export const STATUS_TAGS = ['#status', '#access', '#status+road', '#access+road', '#road+status'];

/** A table with a row for each closure. */
export function readClosureTable(table: ForeignTable, context: FeedContext): Feed {
  const { scenario, mapping, note } = context;
  const given = mapping.closures ?? {};
  const located = [given.via, given.link, given.node, given.lat].some(Boolean);
  const fields = {
    ...((located || {
      via: table.tagged(...ROAD_TAGS),
      lat: table.tagged('#geo+lat'),
      lon: table.tagged('#geo+lon'),
    }) as typeof given),
    time: table.tagged('#date+reported', '#date'),
    from: table.tagged('#date+start'),
    until: given.reopened ? undefined : table.tagged('#date+end'),
    ...given,
  };
  table.expect(fields, [fields]);
  if (![fields.via, fields.link, fields.node, fields.lat && fields.lon].some(Boolean))
    throw InputError.at('mapping: closures', 'needs the column that says where: via, link, node, or lat and lon');
  const status = table.tagged(...STATUS_TAGS);
  const findNode = nodeFinder(context);
  const spellings = new Map<string, Set<string>>();
  for (const via of scenario.links.flatMap((link) => link.via ?? []))
    spellings.set(wordsOf(via), (spellings.get(wordsOf(via)) ?? new Set<string>()).add(via));

  function whereIs(row: Row): Selector | Place[] | string {
    const [via, link, node] = [fields.via, fields.link, fields.node].map((field) => table.text(row, field).normalize());
    const [lat, lon] = [table.number(row, fields.lat, 90), table.number(row, fields.lon, 180)];
    if (link)
      return scenario.links.some(({ id }) => id === link) ? { links: [link] } : `there is no link ${quoted(link)}`;
    if (node) return findNode(node) ? { node: findNode(node) } : `${quoted(node)} is not one node of the scenario`;
    if (lat !== undefined && lon !== undefined) {
      const spot = { lines: [[pointAt(lon, lat)]], roads: via ? [via] : [] };
      return fields.km ? [spot, { areas: [{ circle: { lat, lon, km: fields.km } }] }] : [spot];
    }
    if (!via) return 'it does not say where';
    const [spelling = via, ...others] = spellings.get(wordsOf(via)) ?? [];
    return others.length ? [{ roads: [via] }] : { via: spelling };
  }

  const rows = readEachRow(table, (row) => {
    const [time, from = -Infinity, until = Infinity, reopened] = [
      fields.time,
      fields.from,
      fields.until,
      fields.reopened,
    ].map((field) => table.time(row, field));
    const start = Number.isFinite(from) ? from : (time ?? -Infinity);
    if (Math.min(until, reopened ?? Infinity) < start) refuse('the closure ends before it begins');
    const where = whereIs(row);
    const state = status && !table.isTested(status, [fields]) ? table.text(row, status) : 'closed';
    const reason = !table.passes(row, fields)
      ? 'the mapping leaves it out'
      : CLOSED.test(state.toLowerCase())
        ? where
        : `its status is ${quoted(state)}; name it in where if that means closed`;
    const verdict: Verdict =
      typeof reason === 'string' ? { open: reason } : { where: reason, spans: [{ from, until }], reopened };
    // A row has to keep its key when its end is filled in, or when rows are added above it.
    const key = table.text(row, fields.id) || digest({ where, time, from });
    return { key, label: table.place(row), time: time ?? (Number.isFinite(from) ? from : undefined), verdict, where };
  });

  const vias = rows.flatMap(({ verdict }) => ('where' in verdict && 'via' in verdict.where && verdict.where.via) || []);
  const unused = [...new Set(vias)].filter((via) => !spellings.has(wordsOf(via)));
  if (unused.length)
    note(`no link goes via ${unused.map(quoted).join(', ')}; those closures are recorded and change nothing`);
  const counts = new Map<string, number>();
  const source = mapping.source ?? 'closure-table';
  const notices = rows.map(({ key, label, time, verdict }) => {
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return { source, key: count > 1 ? `${key}.${count}` : key, label, time, verdict };
  });
  return { format: 'table', notices, sources: [source], complete: mapping.partial === false };
}
