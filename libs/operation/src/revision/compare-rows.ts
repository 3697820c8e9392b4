import { byId } from '#collections';
import {
  type AnyRow,
  type EventType,
  FIXED_FIELDS,
  fixedFieldAdvice,
  ROW_KINDS,
  type Scenario,
  type TableName,
  unitsOf,
  type WrittenLink,
} from '#domain';
import type { Comparison } from './comparison.js';

// These follow from other fields.
const DERIVED = new Set(['id', 'loose', 'hoursEstimated']);
const WITHDRAWALS: Partial<Record<TableName, string>> = {
  nodes: 'Nothing more is sent there.',
  links: 'Vehicles that are on it go on.',
  fleets: 'Vehicles under way finish their trip.',
};

const wayOf = ({ from, to, mode }: AnyRow) => JSON.stringify([from, to, mode]);

/** Compares one table whose rows have ids. `read` is the revised file with its estimates worked out. */
export function compareRows(table: TableName, comparison: Comparison, read: Scenario): void {
  const { revised, base, now, words, changes, kept } = comparison;
  const [revisedRows, baseRows, nowRows] = [revised, base, now].map(({ file }) =>
    byId((file[table] ?? []) as AnyRow[]),
  );
  const typeOf = (verb: string) => `lifeline.${ROW_KINDS[table]}.${verb}` as EventType;
  const isImplied = (tables: typeof now, row: AnyRow) => table === 'links' && tables.isImplied(row as WrittenLink);
  const wasInUse = (id: string) => baseRows.has(id) && !base.isWithdrawn(table, baseRows.get(id) as AnyRow);
  const added = addedRows(table, read);

  for (const row of revisedRows.values()) {
    const [current, name] = [nowRows.get(row.id), words.row(table, row)];
    if (!current) {
      const text = `Add the ${name}${words.details(table, row)}.`;
      if (!isImplied(revised, row)) changes.push({ text, type: typeOf('added'), data: added.get(row.id) ?? row });
      continue;
    }
    if (now.isWithdrawn(table, { id: row.id }) && !isImplied(revised, row)) {
      const data = { id: row.id, withdrawn: false };
      if (wasInUse(row.id)) kept.push(`The ${name} stays withdrawn, as an event has left it.`);
      else changes.push({ text: `Use the ${name} again.`, type: typeOf('corrected'), data });
    }
    const correction = correctionOf(table, comparison, [row, baseRows.get(row.id), current]);
    if (correction) changes.push({ ...correction, type: typeOf('corrected') });
  }

  const ownWays = new Set(table === 'links' ? [...revisedRows.values()].map(wayOf) : []);
  for (const row of nowRows.values()) {
    if (revisedRows.has(row.id) || now.isWithdrawn(table, row)) continue;
    // A link that is stated takes the place of the one that its direct mode would make.
    if (isImplied(now, row) && !ownWays.has(wayOf(row))) continue;
    const [name, effect] = [words.row(table, row), WITHDRAWALS[table]];
    if (!wasInUse(row.id) && !isImplied(now, row)) kept.push(`The ${name} stays: an event has added it since.`);
    else if (!effect) kept.push(`The ${name} stays, since past trips may name it.`);
    else
      changes.push({
        text: `Withdraw the ${name}. ${effect}`,
        type: typeOf('corrected'),
        data: { id: row.id, withdrawn: true },
      });
  }
}

/** By id, as an event that adds them states them. */
function addedRows(table: TableName, read: Scenario): Map<string, object> {
  if (table !== 'items') return byId<{ id: string }>(read[table]);
  const loose = byId(unitsOf(read).slice(read.loadUnits?.length ?? 0));
  return byId(read.items.map((item) => (loose.has(item.id) ? item : { ...item, loose: false })));
}

function correctionOf(table: TableName, comparison: Comparison, rows: [AnyRow, AnyRow | undefined, AnyRow]) {
  const [row, , current] = rows;
  const name = `The ${comparison.words.row(table, current)}`;
  const fields = [...Object.keys(row), ...Object.keys(current)].filter((field) => !DERIVED.has(field));
  // A mode keeps the places that it has, and a fleet its names.
  const hasNew = (field: string) =>
    ((row[field] ?? []) as string[]).some((one) => !(current[field] as string[] | undefined)?.includes(one));
  const compared = fields.filter((field) => (field !== 'nodes' && field !== 'vehicles') || hasNew(field));
  const { edited, data, ...said } = comparison.edits(name, compared, rows);
  if (!edited.length) return undefined;
  for (const field of edited.filter((own) => FIXED_FIELDS[table].includes(own)))
    comparison.mistakes.push({
      field: `${table} ${JSON.stringify(row.id)}: ${field}`,
      message: fixedFieldAdvice(table),
    });
  const isMoved = 'lat' in data || 'lon' in data;
  return {
    ...said,
    ...(isMoved && { text: `${said.text} Its estimated links follow.` }),
    data: { id: row.id, ...(isMoved && { lat: current.lat, lon: current.lon }), ...data },
  };
}
