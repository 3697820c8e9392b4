import { InputError, nearestName, type Selector } from '#domain';
import { roadNamesOf } from '#roads';
import { isObject, quoted } from '../reading.js';
import type { Row } from '../tables/sheet.js';
import { refuse } from '../times.js';
import { blockedBy } from './blocked.js';
import { digest } from './digest.js';
import { type ForeignTable, readEachRow } from './foreign-table.js';
import { nodeFinder } from './node-finder.js';
import {
  type Closing,
  type Feed,
  type FeedContext,
  judged,
  type Notice,
  type RoadLocation,
  pointAt,
  type Verdict,
} from './notice.js';
import { wordsOf } from './road-names.js';

const CLOSED =
  /^(road |bridge |fully )?(closed|blocked|impass[ai]ble|no[nt][ -](passable|accessible)|inaccessible|no access|destroyed|collapsed|washed (out|away)|cut)\b/;
// The whole text, because "open to pedestrians" and "passable by 4x4" do not let a lorry through.
const OPEN =
  /^(road |bridge |fully |now )?((re-?)?open(ed)?|passable|accessible|clear(ed)?|restored|repaired|normal)( again| (to|for|by) (all )?(traffic|vehicles|trucks))?\.?$/;
const MOST_SUGGESTIONS = 20;
export const ROAD_TAGS = ['#road+name', '#road', '#loc+road', '#route'];
export const STATUS_TAGS = ['#status', '#access', '#status+road', '#access+road', '#road+status'];

/** A table with a row for each closure. */
export function readClosureTable(table: ForeignTable, context: FeedContext): Feed {
  const { scenario, mapping } = context;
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
  for (const via of roadNamesOf(scenario))
    spellings.set(wordsOf(via), (spellings.get(wordsOf(via)) ?? new Set<string>()).add(via));

  function whereIs(row: Row): Selector | RoadLocation[] | string {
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

  function placeIfValid(row: Row): Closing['where'] | undefined {
    const verdict = judged(() => {
      const where = whereIs(row);
      return typeof where === 'string' ? { open: where } : { where, spans: [] };
    });
    return 'where' in verdict ? verdict.where : undefined;
  }

  /** Kept apart from the reason, which is part of a row's key. */
  function hintFor(row: Row): string {
    const [link, node] = [fields.link, fields.node].map((field) => table.text(row, field));
    const known = link ? scenario.links.map(({ id }) => id) : scenario.nodes.map(({ id, name }) => name ?? id);
    const nearest = link || node ? nearestName(link || node, known) : undefined;
    return nearest === undefined ? '' : `; the nearest known is ${quoted(nearest)}`;
  }

  /** A road whose end is "unknown" or "TBD" is closed all the same. */
  function endIn(row: Row, field: string | undefined, doubts: string[]): number | undefined {
    try {
      return table.time(row, field);
    } catch (error) {
      // What has digits is a date in doubt, which a setting can mend.
      if (!(error instanceof InputError) || /\d/.test(table.text(row, field))) throw error;
      doubts.push(`its end, ${quoted(table.text(row, field))}, is not a time, so it has none`);
      return undefined;
    }
  }

  const stateColumns = [...(status ? [status] : []), ...Object.keys({ ...fields.where, ...fields.unless })];
  const saysOpen = (row: Row) => stateColumns.some((column) => OPEN.test(table.text(row, column).toLowerCase()));

  function verdictOn(row: Row, where: ReturnType<typeof whereIs>, times: Omit<Closing, 'where'>): Verdict {
    if (!table.passes(row, fields)) return { open: 'the mapping leaves it out' };
    const state = status && !table.isTested(status, [fields]) ? table.text(row, status) : 'closed';
    if (OPEN.test(state.toLowerCase())) return { open: `its status is ${quoted(state)}` };
    if (typeof where === 'string') return { unplaced: where + hintFor(row), spans: times.spans };
    if (CLOSED.test(state.toLowerCase())) return { where, ...times };
    return {
      unclear: `its status is ${quoted(state)}; name it in where if that means closed`,
      suspected: { where, ...times },
    };
  }

  const source = mapping.source ?? 'closure-table';
  const { results, bad } = readEachRow(table, (row): Notice & { place: string } => {
    const doubts: string[] = [];
    const [time, from = -Infinity] = [fields.time, fields.from].map((field) => table.time(row, field));
    const [until = Infinity, reopened] = [fields.until, fields.reopened].map((field) => endIn(row, field, doubts));
    const start = Number.isFinite(from) ? from : (time ?? -Infinity);
    if (Math.min(until, reopened ?? Infinity) < start) refuse('the closure ends before it begins');
    const where = whereIs(row);
    const verdict = verdictOn(row, where, { spans: [{ from, until }], reopened, doubts });
    // A row has to keep its key when its end is filled in, or when rows are added above it.
    const keyAt = (time: number | undefined, from: number) => digest({ where, time, from });
    const id = table.text(row, fields.id);
    // In a table of road states, a road's next edition has another date, and so another key.
    const isEdition = !id && stateColumns.length > 0 && !('where' in verdict && until === Infinity);
    const follows: Notice['follows'] = (key, then, { from: began, selector: { via } }) =>
      (via === undefined || (isObject(where) && via === where.via)) &&
      [keyAt(then, began), keyAt(undefined, began)].includes(key.replace(/\.\d+$/, ''));
    return {
      ...{ source, key: id || keyAt(time, from), label: table.place(row), place: JSON.stringify(where), verdict },
      time: time ?? (Number.isFinite(from) ? from : undefined),
      ...(isEdition && { follows, clears: 'open' in verdict && saysOpen(row) }),
    };
  });

  // Two rows may be about two stretches of one road, so one that is open lifts no other row's closure.
  const cleared = new Map(
    results
      .filter(({ clears }) => clears)
      .sort((a, b) => (a.time ?? 0) - (b.time ?? 0))
      .map((row) => [row.place, row]),
  );
  const counts = new Map<string, number>();
  const notices = results.map(({ place, ...notice }) => {
    const { key, verdict, time = 0 } = notice;
    const { label, time: later = 0 } = cleared.get(place) ?? {};
    if ('where' in verdict && later > time && verdict.reopened === undefined && verdict.spans[0].until > later)
      verdict.doubts?.push(`${label} is later, and says that the same place is open`);
    const count = (counts.get(key) ?? 0) + 1;
    counts.set(key, count);
    return { ...notice, key: count > 1 ? `${key}.${count}` : key };
  });
  noteUnusedRoads(notices, context);
  const unreadable = bad.map(({ row, reason }) => ({
    ...{ source, key: digest({ cells: row.cells }), label: table.place(row) },
    verdict: { unreadable: reason, place: placeIfValid(row) },
  }));
  // A row that cannot be read may be any of the earlier ones.
  const complete = mapping.partial === false && !bad.length;
  return { format: 'table', notices: [...notices, ...unreadable], sources: [source], complete };
}

function noteUnusedRoads(notices: Notice[], { scenario, note }: FeedContext): void {
  const vias = notices.flatMap(
    ({ verdict }) => ('where' in verdict && 'via' in verdict.where && verdict.where.via) || [],
  );
  const known = roadNamesOf(scenario);
  const unused = [...new Set(vias)].filter((via) => !blockedBy(scenario, { via }).length);
  const named = unused.map((via) => {
    const nearest = nearestName(via, known, unused.length > MOST_SUGGESTIONS ? 'alike' : undefined);
    return quoted(via) + (nearest === undefined ? '' : ` (the nearest known is ${quoted(nearest)})`);
  });
  if (named.length)
    note(`to check: no link goes via ${named.join(', ')}; those closures are recorded and change nothing`);
}
