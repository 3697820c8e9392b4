import { unknownName } from '#domain';
import type { Draft } from '../draft.js';
import { fold, isObject, quoted } from '../reading.js';
import { fieldOf, type Path, type Shape } from '../shape.js';
import { refuse } from '../times.js';
import { isRemark, splitAtHeader } from './header.js';
import { type Column, finderOf } from './layout.js';
import type { Notation } from './notation.js';
import { readCell, takesCommas } from './read-cell.js';
import { type Cell, isBlank, placeOf, type Sheet, textOf } from './sheet.js';

/** A cell, and the field that it gives. */
interface Entry {
  column: Column;
  cell: Cell | undefined;
  place: string;
}

export interface Line {
  place: string;
  entries: Entry[];
}

/** The rows of a sheet, cell by cell. What is wrong with its header goes into the draft, once. */
export function linesOf(sheet: Sheet, columns: Column[], table: string, draft: Draft, ignored: string[] = []): Line[] {
  const find = finderOf(columns);
  const mistake = (field: string, message: string) => draft.mistakes.push({ field, message });
  const headed = splitAtHeader(sheet, (name) => Boolean(find(name)));
  if (!headed) {
    const names = columns.filter(({ required }) => required).map(({ name }) => name);
    // A new sheet of a workbook is empty, but an empty file is what a failed export leaves.
    if (sheet.rows.length || sheet.delimiter)
      mistake(sheet.label, `has no header row with the columns ${names.join(', ')}`);
    return [];
  }
  const { header, body } = headed;
  const found = new Map<Column, number>();
  header.cells.map(textOf).forEach((name, index) => {
    const column = find(name);
    const place = placeOf(sheet, header.number, index);
    if (column && found.has(column)) mistake(place, `the column ${quoted(column.name)} is given twice`);
    else if (column) found.set(column, index);
    else if (name && !isRemark(name) && !ignored.some((other) => fold(other) === fold(name)))
      mistake(
        place,
        unknownName(
          'column',
          name,
          columns.map((each) => each.name),
        ),
      );
  });
  const covered = (column: Column) => [...found.keys()].some(({ name }) => `${column.name}.`.startsWith(`${name}.`));
  for (const column of body.length ? columns.filter((each) => each.required && !covered(each)) : []) {
    mistake(placeOf(sheet, header.number), `needs the column ${quoted(column.name)}`);
    draft.excused.add(`${table}[].${column.path.join('.')}`);
  }
  const lines = body.map(({ number, cells }) => {
    const stray = cells.findIndex((cell, index) => !isBlank(cell) && isBlank(header.cells[index]));
    if (stray >= 0)
      mistake(placeOf(sheet, number, stray), `${quoted(textOf(cells[stray]))} is in a column with no header`);
    const entries = [...found].map(([column, index]) => ({
      column,
      cell: cells[index],
      place: placeOf(sheet, number, index, column.name),
    }));
    return { place: placeOf(sheet, number), entries };
  });
  return lines.filter(({ entries }) => !entries.every(({ cell }) => isBlank(cell)));
}

export interface LineContext {
  sheet: Sheet;
  notation: Notation;
  draft: Draft;
}

/** The record that a line gives, which belongs at `at` in the draft. */
export function readLine(
  { place, entries }: Line,
  at: Path,
  context: LineContext,
  shapeFor = (column: Column): Shape => column.shape,
): Record<string, unknown> {
  const { draft } = context;
  const record = {};
  draft.places.set(fieldOf(at), { place });
  for (const { column, cell, place } of entries) {
    const field = fieldOf([...at, ...column.path]);
    if (!isBlank(cell) || column.shape.kind !== 'record') draft.places.set(field, { place, isCell: true });
    const [shape, text] = [shapeFor(column), textOf(cell)];
    if (shape.kind === 'list' && shape.of.kind === 'text' && !takesCommas(shape.of) && /^[^;[\n]*,[^;\n]*$/.test(text))
      draft.notes.push(`${place}: ${quoted(text)} is read as one name; put ; between names`);
    if (!isBlank(cell)) draft.attempt(field, () => put(record, column.path, readCell(cell, shape, context)));
  }
  return record;
}

export function put(record: Record<string, unknown>, [step, ...rest]: string[], value: unknown): void {
  const present = record[step];
  if (present !== undefined && !(rest.length && isObject(present))) refuse('is also given in another cell');
  if (rest.length) put((record[step] ??= {}) as Record<string, unknown>, rest, value);
  else record[step] = value;
}
