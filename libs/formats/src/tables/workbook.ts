import * as XLSX from '@e965/xlsx';
import { InputError } from '#domain';
import { damaged } from '../archive.js';
import { withDropDowns } from './drop-downs.js';
import { type Cell, CONTINUED, isBlank, MOST_CELLS, MOST_COLUMNS, type Sheet, type Table } from './sheet.js';

const DAY_SECONDS = 86_400;
const formats = XLSX.SSF as { is_date(format: string): boolean };

/** Reads a workbook whose unpacked size has been checked. Formulas are never run: their saved results are taken. */
export function readWorkbook(bytes: Uint8Array): Sheet[] {
  let book: XLSX.WorkBook;
  try {
    book = XLSX.read(Buffer.from(bytes), { cellNF: true, cellHTML: false, sheetStubs: true, WTF: false });
  } catch (error) {
    throw damaged(error);
  }
  const epoch = book.Workbook?.WBProps?.date1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);
  return book.SheetNames.map((name) => {
    const sheet = book.Sheets[name] as XLSX.WorkSheet | undefined;
    if (!sheet) throw InputError.at(`sheet ${name}`, 'is damaged');
    return { name, label: `sheet ${name}`, rows: rowsOf(sheet, name, epoch) };
  });
}

function rowsOf(sheet: XLSX.WorkSheet, name: string, epoch: number): Sheet['rows'] {
  const rows = new Map<number, Cell[]>();
  let size = 0;
  const grow = (cells: number) => {
    if ((size += cells) > MOST_CELLS) throw InputError.at(`sheet ${name}`, `has more than ${MOST_CELLS} cells`);
  };
  for (const address of Object.keys(sheet).filter((key) => !key.startsWith('!'))) {
    const cell = cellOf(sheet[address] as XLSX.CellObject, epoch);
    if (isBlank(cell)) continue;
    const { r, c } = XLSX.utils.decode_cell(address);
    if (c >= MOST_COLUMNS) throw InputError.at(`sheet ${name}`, `has more than ${MOST_COLUMNS} columns`);
    const cells = rows.get(r) ?? [];
    grow(Math.max(0, c + 1 - cells.length));
    cells[c] = cell;
    rows.set(r, cells);
  }
  // A cell merged downwards speaks for each of its rows. A number might be their total instead.
  for (const { s, e } of sheet['!merges'] ?? []) {
    const top = rows.get(s.r)?.[s.c];
    if (top === undefined) continue;
    grow(e.r - s.r);
    const shared = typeof top === 'number' ? { fault: 'is merged with the number above; give each row its own' } : top;
    for (let r = s.r + 1; r <= e.r; r++) if (rows.has(r)) (rows.get(r) as Cell[])[s.c] = shared;
  }
  return [...rows].sort(([a], [b]) => a - b).map(([r, cells]) => ({ number: r + 1, cells: Array.from(cells) }));
}

function cellOf({ t, v, w, z, f }: XLSX.CellObject, epoch: number): Cell | undefined {
  if (f !== undefined && (v === undefined || t === 'z'))
    return { fault: 'holds a formula with no saved result; open the workbook in a spreadsheet and save it' };
  if (t === 'e') return { fault: `holds the error ${w ?? 'of a formula'}` };
  if (t === 'z' || v === undefined) return undefined;
  if (v instanceof Date) return { date: v.toISOString().slice(0, 19) };
  if (typeof v !== 'number') return v;
  if (typeof z === 'string' && formats.is_date(z)) {
    if (/^[^dy]*$/i.test(z.replace(/\[\$.*?\]|".*?"/g, '')) || !(v >= 1 && v < 2_900_000))
      return {
        fault: `holds the time of day or duration ${w}; give a date with it, or hours as a plain number`,
        timeOfDay: timeOfDayOf(v),
      };
    return { date: new Date(epoch + Math.round(v * DAY_SECONDS) * 1000).toISOString().slice(0, 19) };
  }
  // A code such as 007, or a phone number, is a number with a format.
  return Number.isInteger(v) && w && /^(0\d+|(\+|\(?0)[\d ()-]{8,})$/.test(w) ? w : v;
}

/** A spreadsheet keeps 08:30 as a fraction of a day. Undefined unless that is a whole minute. */
function timeOfDayOf(days: number): string | undefined {
  const seconds = Math.round(days * DAY_SECONDS);
  if (seconds >= 0 && seconds < DAY_SECONDS && seconds % 60 === 0)
    return new Date(seconds * 1000).toISOString().slice(11, 16);
}

// Excel's limit is 32,767 characters.
const LONGEST_CELL = 32_000;

/** `comments` explain the headers, by `table.column`. */
export function writeWorkbook(tables: Table[], comments: Record<string, string> = {}): Uint8Array {
  const book = XLSX.utils.book_new();
  const laidOut = tables.map((table) => ({ ...table, rows: spilled(table) }));
  for (const { rows, ...table } of laidOut) {
    const isText = rows[0].map((name) => table.textColumns?.includes(String(name)));
    const cells = rows.map((row) =>
      row.map((value, c) => (isText[c] ? { t: 's', v: value ?? '', z: '@' } : cellObject(value))),
    );
    const sheet = XLSX.utils.aoa_to_sheet(cells);
    const width = (column: number) => rows.reduce((most, row) => Math.max(most, String(row[column] ?? '').length), 8);
    sheet['!cols'] = rows[0].map((_, column) => ({ wch: Math.min(110, width(column) + 2) }));
    rows[0].forEach((name, c) => {
      const t = comments[`${table.name}.${name}`];
      const header = sheet[XLSX.utils.encode_cell({ r: 0, c })] as XLSX.CellObject;
      if (t) header.c = Object.assign([{ a: 'Lifeline', t }], { hidden: true });
    });
    XLSX.utils.book_append_sheet(book, sheet, table.name);
  }
  book.Workbook = { Sheets: tables.map(({ isHidden }) => ({ Hidden: isHidden ? 1 : 0 })) };
  return withDropDowns(XLSX.write(book, { type: 'buffer', bookType: 'xlsx', bookSST: true }) as Buffer, laidOut);
}

function cellObject(value: Table['rows'][number][number]): XLSX.CellObject | undefined {
  if (typeof value !== 'string')
    return value === undefined ? value : { t: typeof value === 'number' ? 'n' : 'b', v: value };
  // The text format keeps it from turning into a formula when someone edits the cell.
  return { t: 's', v: value, ...(/^[=+\-@]/.test(value) && { z: '@' }) };
}

/** The header and rows, with over-long texts continued in further columns. */
function spilled({ header, rows }: Table): Table['rows'] {
  const pieces = rows.map((row) => header.map((_, column) => piecesOf(row[column])));
  const spans = header.map((_, column) => pieces.reduce((most, row) => Math.max(most, row[column].length), 1));
  const spread = <Value>(value: (column: number, piece: number) => Value) =>
    spans.flatMap((span, column) => Array.from({ length: span }, (_, piece) => value(column, piece)));
  return [
    spread((column, piece) => header[column] + (piece ? CONTINUED : '')),
    ...pieces.map((row) => spread((column, piece) => row[column][piece])),
  ];
}

function piecesOf(value: Table['rows'][number][number]): Table['rows'][number] {
  if (typeof value !== 'string' || value.length <= LONGEST_CELL) return [value];
  const pieces: string[] = [];
  for (let start = 0, end; start < value.length; start = end) {
    end = start + LONGEST_CELL;
    // Spaces at the edge of a cell get lost, and a character must not be cut in two.
    while (end > start + LONGEST_CELL / 2 && /[\s\uD800-\uDBFF]/.test(value.slice(end - 1, end + 1))) end--;
    pieces.push(value.slice(start, end));
  }
  return pieces;
}
