import { formatTime, InputError, unknownName } from '#domain';
import { fold, quoted } from '../reading.js';
import type { Row } from '../tables/sheet.js';
import { refuse } from '../times.js';
import { type EventBatch, presentOf } from './event-batch.js';
import { digest } from './digest.js';
import { type ForeignTable, readEachRow } from './foreign-table.js';
import { nodeFinder } from './node-finder.js';
import type { FeedContext } from './notice.js';

/** From the smallest kind of place to the largest. */
const PLACE_TAGS = ['#loc', '#adm5', '#adm4', '#adm3', '#adm2', '#adm1', '#country'];
const RATIO =
  '{"needs": {"due": "2026-03-02 08:00", "items": [{"item": "water", "perPerson": 15, "where": {"#sector+cluster": "WSH"}}]}}';

const LEFT_OUT = 'the mapping leaves them out';
const SUBGROUP = 'they count a #category of people, who are in the total too';

interface Need {
  node: string;
  item: string;
  quantity: number;
  time?: number;
  due?: number;
  earliest?: number;
  priority?: number;
  place: string;
}

/** A table of what, or how many people, each place needs. Each node and item becomes one demand. */
export function readNeedsTable(table: ForeignTable, context: FeedContext, batch: EventBatch): void {
  const { scenario, mapping } = context;
  const tagged = {
    item: table.tagged('#item', '#item+code'),
    quantity: table.tagged('#item+quantity', '#quantity', '#value'),
  };
  const fields = { ...tagged, people: table.tagged('#inneed'), due: table.tagged('#date+due'), ...mapping.needs };
  const ratios = fields.items ?? [];
  table.expect(fields, [fields, ...ratios]);
  if (ratios.length ? !fields.people : !fields.item || !fields.quantity)
    throw InputError.at(
      'mapping: needs',
      `needs the columns item and quantity, or people and a ratio for each item, as in ${RATIO}`,
    );
  const items = scenario.items.map(({ id }) => id);
  for (const { item } of ratios)
    if (!items.includes(item.normalize()))
      throw InputError.at('mapping: needs.items', unknownName('item', item, items));
  const nodeOf = placeReader(table, fields.node, context);
  const group = table.tagged('#category');

  function needsIn(row: Row): Need[] | string {
    const wanted = ratios.filter((ratio) => table.passes(row, ratio));
    if (!table.passes(row, fields) || (ratios.length && !wanted.length)) return LEFT_OUT;
    const isPart =
      group && !table.isTested(group, [fields, ...ratios]) && !/^(total|all|)$/.test(fold(table.text(row, group)));
    if (isPart) return SUBGROUP;
    const { name, node } = nodeOf(row);
    if (!node) return name ? `${quoted(name)} is not one node of the scenario` : 'they name no place';
    const amount = table.number(row, ratios.length ? fields.people : fields.quantity);
    if (amount === undefined) return 'they have no figure';
    if (amount < 0) refuse('the figure is below 0');
    const [time, due, earliest] = [fields.time, fields.due, fields.earliest].map((field) => table.time(row, field));
    const need = { node, time, due, earliest, priority: table.number(row, fields.priority), place: table.place(row) };
    // 100 × 0.07 is a little over 7 in binary.
    if (ratios.length)
      return wanted.map(({ item, perPerson }) => ({
        ...need,
        item: item.normalize(),
        quantity: Math.ceil(Number((amount * perPerson).toPrecision(12))),
      }));
    const written = table.text(row, fields.item).normalize();
    const item = items.includes(written) ? written : items.find((id) => fold(id) === fold(written));
    return item ? [{ ...need, item, quantity: amount }] : unknownName('item', written, items);
  }

  const skipped = new Map<string, number[]>();
  const { results, bad } = readEachRow(table, (row) => ({ row, found: needsIn(row) }));
  const needs = results.flatMap(({ row, found }) => {
    if (typeof found !== 'string') return found;
    if (!skipped.get(found)?.push(row.number)) skipped.set(found, [row.number]);
    return [];
  });
  const [source, time] = [mapping.source ?? 'needs-table', presentOf(context)];
  batch.doubts.forgetAll([source], () => true);
  for (const [reason, rows] of skipped) {
    const label = `${rows.length} ${rows.length > 1 ? 'rows' : 'row'} (${rows.slice(0, 5).join(', ')}${rows.length > 5 ? ', …' : ''})`;
    if ([LEFT_OUT, SUBGROUP].includes(reason)) batch.skip(label, reason);
    else batch.doubts.raise({ source, key: reason, label, time }, 'unmatched', reason);
  }
  for (const { row, reason } of bad) batch.doubts.raise({ source, key: table.place(row), time }, 'unreadable', reason);
  state(totals(needs, fields.sum), source, context, batch);
}

/** With HXL, a row is about the smallest place that it names: by its code, else by its name. */
function placeReader(table: ForeignTable, column: string | undefined, context: FeedContext) {
  const find = nodeFinder(context);
  const levels = column
    ? [[undefined, column]]
    : PLACE_TAGS.map((tag) => [table.tagged(`${tag}+code`), table.tagged(`${tag}+name`, tag)]);
  if (!levels.flat().some(Boolean))
    throw InputError.at('mapping: needs', 'needs node, the column that names the place');
  const placeOf = (row: Row) =>
    levels.map((level) => level.map((field) => table.text(row, field))).find((texts) => texts.some(Boolean)) ?? [
      '',
      '',
    ];
  // A province and its capital often share a name, but never a code.
  const coded = new Set(table.rows.map((row) => find(placeOf(row)[0])));
  return (row: Row) => {
    const [code, name] = placeOf(row);
    return { name: code || name, node: find(code) ?? (code && coded.has(find(name)) ? undefined : find(name)) };
  };
}

function totals(needs: Need[], sum = false): Need[] {
  const byDemand = new Map<string, Need>();
  const issues: InputError['issues'] = [];
  for (const need of needs) {
    const key = JSON.stringify([need.node, need.item, need.due, need.time]);
    const first = byDemand.get(key);
    byDemand.set(key, first ? { ...first, quantity: first.quantity + need.quantity } : need);
    if (!first || sum) continue;
    const message = `gives ${quoted(need.item)} at ${quoted(need.node)}, as ${first.place} does; choose with where or node, or set sum to add them up`;
    issues.push({ field: need.place, message });
  }
  if (issues.length) throw new InputError(issues);
  return [...byDemand.values()];
}

/** A need restates the scenario's demand for that item at that node, if there is just one. */
function state(needs: Need[], source: string, context: FeedContext, batch: EventBatch): void {
  const { scenario, history } = context;
  const present = presentOf(context);
  const stated = history.flatMap((event) =>
    event.type === 'lifeline.demand.updated' && event.source === source ? [event] : [],
  );
  const lastIds = new Map(stated.map(({ id, data }) => [data.id, id]));
  const dues = new Map<string, Set<number | undefined>>();
  for (const { node, item, due } of needs)
    dues.set(`${node}/${item}`, (dues.get(`${node}/${item}`) ?? new Set<number | undefined>()).add(due));

  for (const { node, item, quantity, time, due, earliest, priority, place } of needs) {
    const isStaged = (dues.get(`${node}/${item}`)?.size ?? 0) > 1;
    const alike = scenario.demands.filter((demand) => demand.node === node && demand.item === item);
    const own = alike.length === 1 && !isStaged ? alike[0] : alike.find((demand) => Date.parse(demand.due) === due);
    const deadline = due === undefined ? own?.due : formatTime(due);
    if (deadline === undefined)
      throw InputError.at(
        place,
        `is a new demand for ${quoted(item)} at ${quoted(node)}, so the mapping needs due: a time or a column`,
      );
    const id = own?.id ?? [node, item, ...(isStaged ? [deadline] : [])].join('/');
    const data = {
      id,
      node,
      item,
      quantity,
      due: deadline,
      earliest: earliest === undefined ? undefined : formatTime(earliest),
      priority,
    };
    const eventId = `${id}#${digest({ ...data, time })}`;
    if (time === undefined && lastIds.get(id)?.startsWith(eventId)) batch.repeated++;
    else
      batch.add(
        source,
        time === undefined ? batch.unusedId(source, eventId) : eventId,
        'lifeline.demand.updated',
        time ?? present,
        data,
      );
  }
}
