import type { AnyRow } from '#domain';
import { alphabetical, search } from '../../model/lists.js';
import type { Snapshot } from '../../model/snapshot.js';
import { when } from '../../model/times.js';
import { cargo, figure } from '../../model/words.js';
import { useSnapshot } from '../../shell/context.js';
import { OrderButton } from '../../ui/controls.js';
import { type Column, Table } from '../../ui/table.js';
import type { RowField, TableForm } from './table-forms.js';
import { correctRow, withdrawRow } from './table-orders.js';

function nameOf({ kind }: TableForm, row: AnyRow, { placeName, linkName }: Snapshot): string {
  if (kind === 'node') return placeName(row.id);
  if (kind === 'link') return linkName(row.id);
  if (kind === 'fleet') return `${placeName(row.base as string)}: ${row.id}`;
  return kind === 'demand' ? `${placeName(row.node as string)}: ${row.item as string}` : row.id;
}

// A figure is shown as it was stated, since the table is there to find a wrong one.
const exactly = new Intl.NumberFormat('en-GB', { maximumFractionDigits: 6 });

function cellOf({ name, kind }: RowField, row: AnyRow, { links }: Snapshot): string {
  const value = row[name];
  if (value === undefined) {
    const estimate = 'from' in row && (name === 'hours' || name === 'km') ? links.get(row.id)?.[name] : undefined;
    return estimate === undefined ? '–' : `about ${figure(estimate)}`;
  }
  if (typeof value === 'number') return exactly.format(value);
  if (Array.isArray(value)) return value.join(', ');
  if (kind === 'counts') return cargo(value as Record<string, number>);
  if (kind === 'flag') return value ? 'Yes' : 'No';
  return kind === 'time' ? when(value as string) : (value as string);
}

export function RowTable(props: { form: TableForm; rows: AnyRow[]; withdrawn?: string[]; query: string }) {
  const { form, rows, query } = props;
  const snapshot = useSnapshot();
  const withdrawn = new Set(props.withdrawn);
  const named = (row: AnyRow) => nameOf(form, row, snapshot);
  const shown = form.fields.filter((field) => field.shown);
  return (
    <Table<AnyRow>
      name={form.title}
      rows={alphabetical(search(rows, query, named), named)}
      keyOf={({ id }) => id}
      empty={`No ${form.noun} to show.`}
      columns={[
        {
          title: 'Name',
          cell: (row) => (
            <>
              {named(row)} {withdrawn.has(row.id) && <span className="tag plain">Withdrawn</span>}
            </>
          ),
        },
        ...shown.map((field): Column<AnyRow> => ({
          title: field.label,
          kind: field.kind === 'number' || field.kind === 'count' ? 'number' : undefined,
          cell: (row) => cellOf(field, row, snapshot),
        })),
        {
          title: 'Actions',
          kind: 'actions',
          cell: (row) => (
            <>
              <OrderButton order={() => correctRow(form, row, named(row), snapshot)}>Correct</OrderButton>
              {form.withdrawal && (
                <OrderButton order={() => withdrawRow(form, row, named(row), !withdrawn.has(row.id))}>
                  {withdrawn.has(row.id) ? 'Use again' : 'Withdraw'}
                </OrderButton>
              )}
            </>
          ),
        },
      ]}
    />
  );
}
