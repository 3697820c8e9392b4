import type { AnyRow, EventType, TablesView } from '#domain';
import type { Snapshot } from '../../model/snapshot.js';
import { when } from '../../model/times.js';
import { choice, type Data, dataOf, type Field, type OrderSpec, states } from '../../orders/order.js';
import { number, type RowField, type TableForm } from './table-forms.js';

const typeOf = ({ kind }: TableForm, verb: string) =>
  (kind === 'demand' ? 'lifeline.demand.updated' : `lifeline.${kind}.${verb}`) as EventType;

/** The inputs for a field of a row, and the way back from what was entered in them to its value. */
function inputsFor(field: RowField, row: Data, snapshot: Snapshot): { fields: Field[]; read: (data: Data) => unknown } {
  const { name, label, kind } = field;
  const value = row[name];
  if (kind === 'counts') {
    const [ids, counts] = [
      field.of?.(snapshot) ?? [],
      new Map(Object.entries((value ?? {}) as Record<string, number>)),
    ];
    const read = (data: Data) => {
      const lines = ids.flatMap((id) => (data[`${name}.${id}`] ? [[id, data[`${name}.${id}`]] as const] : []));
      return lines.length ? Object.fromEntries(lines) : undefined;
    };
    const fields = ids.map((id): Field => ({
      name: `${name}.${id}`,
      label: `${label} ${id}`,
      kind: 'number',
      optional: true,
      initial: counts.get(id),
    }));
    return { fields, read };
  }
  if (kind === 'flag')
    return {
      fields: [
        choice(name, label, [
          ['no', 'No'],
          ['yes', 'Yes'],
        ]),
      ],
      read: (data) => data[name] === 'yes',
    };
  const initial = Array.isArray(value) ? value.join('; ') : (value as string | number | undefined);
  if (kind !== 'list') return { fields: [{ ...field, kind, initial }], read: (data) => data[name] };
  const read = (data: Data) =>
    (data[name] as string | undefined)
      ?.split(';')
      .map((part) => part.trim())
      .filter(Boolean);
  return { fields: [{ ...field, kind: 'text', initial }], read };
}

/** A form over some fields of a row. Only what is edited is sent, so that it undoes nobody else's change. */
function editing(rowFields: RowField[], row: Data, snapshot: Snapshot) {
  const inputs = rowFields.map((field) => inputsFor(field, row, snapshot));
  const fields = inputs.flatMap((input) => input.fields);
  const untouched = dataOf(fields, {});
  const valuesIn = (data: Data): Data =>
    Object.fromEntries(inputs.map(({ read }, turn) => [rowFields[turn].name, read(data)]));
  const editsIn = (data: Data): Data => {
    const before = valuesIn(untouched);
    const edits = Object.entries(valuesIn(data)).filter(
      ([name, value]) => JSON.stringify(value) !== JSON.stringify(before[name]),
    );
    return Object.fromEntries(edits.map(([name, value]) => [name, value ?? null]));
  };
  return { fields, valuesIn, editsIn };
}

export function addRow(form: TableForm, snapshot: Snapshot): OrderSpec {
  const id: RowField = { name: 'id', label: 'Name', kind: 'text' };
  const { fields, valuesIn } = editing([id, ...form.fields.filter(({ appliesTo }) => !appliesTo)], {}, snapshot);
  return {
    title: `Add ${form.kind === 'item' ? 'an' : 'a'} ${form.noun}`,
    verb: `Add the ${form.noun}`,
    fields: () => fields,
    statements: (data) => states(typeOf(form, 'added'))(valuesIn(data)),
  };
}

export function correctRow(form: TableForm, row: AnyRow, name: string, snapshot: Snapshot): OrderSpec {
  const open = form.fields.filter(({ fixed, appliesTo }) => !fixed && (appliesTo?.(row) ?? true));
  const { fields, editsIn } = editing(open, row, snapshot);
  return {
    title: `Correct ${name}`,
    note: form.note,
    verb: `Correct the ${form.noun}`,
    fields: () => fields,
    statements: (data) => {
      const edits = editsIn(data);
      const position = ('lat' in edits || 'lon' in edits) && { lat: data.lat, lon: data.lon };
      return states(typeOf(form, 'corrected'), { id: row.id, ...position })(edits);
    },
  };
}

export function withdrawRow(form: TableForm, { id }: AnyRow, name: string, withdrawn: boolean): OrderSpec {
  return {
    title: withdrawn ? `Withdraw ${name}` : `Use ${name} again`,
    note: withdrawn ? form.withdrawal : undefined,
    verb: withdrawn ? `Withdraw the ${form.noun}` : 'Use it again',
    statements: states(typeOf(form, 'corrected'), { id, withdrawn }),
  };
}

export const settingFields = (currency: string): RowField[] => [
  number('planAheadHours', 'Hours to plan ahead', {
    hint: 'The end moves by itself, to this far ahead. Leave empty for a fixed end.',
  }),
  number('marginHours', 'Safety margin in hours', { hint: 'Deliveries are planned this long before they are due.' }),
  number('noticeHours', 'Least notice in hours', { hint: 'No new departure is planned sooner than this.' }),
  number('budget', `Budget in ${currency}`, {
    hint: 'For the whole operation, with what is spent. Leave empty for no limit.',
  }),
];

export function changeSettings(tables: TablesView['tables'], snapshot: Snapshot): OrderSpec {
  const { fields, editsIn } = editing(settingFields(tables.currency), tables, snapshot);
  return {
    title: 'Change the settings',
    verb: 'Plan with them',
    fields: () => fields,
    statements: (data) => states('lifeline.settings.changed')(editsIn(data)),
  };
}

const WEEK_MS = 7 * 86_400_000;

export function extendHorizon({ end, state }: Snapshot): OrderSpec {
  const initial = new Date(Math.max(end, Date.parse(state.now)) + WEEK_MS).toISOString();
  return {
    title: 'Extend the operation',
    note: `It now ends at ${when(end)}. The end can only move later.`,
    verb: 'Extend it',
    fields: () => [{ name: 'until', label: 'Run until', kind: 'time', initial }],
    statements: states('lifeline.horizon.extended'),
  };
}
