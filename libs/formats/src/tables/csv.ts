import { CsvError, parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { InputError } from '#domain';
import { isBlank, MOST_CELLS, MOST_COLUMNS, type Sheet, type Table } from './sheet.js';

const DELIMITERS = [',', ';', '\t', '|'];
const SAMPLED_ROWS = 50;

// A spreadsheet runs text that starts like a formula, unless an apostrophe comes first.
const guarded = (text: string) => (/^'*[=+\-@]/.test(text) ? `'${text}` : text);
const unguarded = (text: string) => text.replace(/^(\s*)'(?='*[=+\-@])/, '$1');

const LENIENT = { relax_column_count: true, record_delimiter: ['\r\n', '\n', '\r'] };

export function readCsv(content: string, name: string, label: string): Sheet {
  if (content.includes('\0')) throw InputError.at('', 'is not text, and not an .xlsx workbook');
  // Excel's own way to name the delimiter; it shows no row for it. Old programs end a file with Ctrl-Z.
  const declared = /^"?sep=(.)"?[,;\t]*(\r\n|\n|\r)/i.exec(content);
  const text = content.slice(declared?.[0].length, content.endsWith('\x1a') ? -1 : undefined);
  const delimiter = declared?.[1] ?? delimiterOf(text);
  let cellCount = 0;
  const counted = (cells: string[]) => {
    cellCount += cells.length;
    if (cells.length > MOST_COLUMNS) throw InputError.at('', `has more than ${MOST_COLUMNS} columns`);
    if (cellCount > MOST_CELLS) throw InputError.at('', `has more than ${MOST_CELLS} cells`);
    return cells;
  };
  const rows = records(text, { delimiter, on_record: counted }).map((cells, index) => ({
    number: index + 1,
    cells: cells.map(unguarded),
  }));
  return { name, label, delimiter, rows: rows.filter(({ cells }) => !cells.every(isBlank)) };
}

function records(text: string, options: { delimiter: string; to?: number; on_record?: (cells: string[]) => string[] }) {
  try {
    return parse(text, { ...LENIENT, ...options, trim: true });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // A quote inside a cell that has none around it, as in 12" pipe, is plain text. An unclosed one swallows rows.
    if (error.code !== 'INVALID_OPENING_QUOTE') throw brokenQuote(error);
  }
  try {
    return parse(text, { ...LENIENT, ...options, ltrim: true, relax_quotes: true });
  } catch (error) {
    throw error instanceof CsvError ? brokenQuote(error) : error;
  }
}

function brokenQuote({ records }: CsvError): InputError {
  return InputError.at(`row ${Number(records) + 1}`, 'has a quotation mark that is not closed at the end of its cell');
}

/** The delimiter that splits the most rows into the same number of cells. Titles and lists hold the others. */
function delimiterOf(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    const options = { ...LENIENT, delimiter, to: SAMPLED_ROWS, relax_quotes: true, skip_records_with_error: true };
    const widths = parse(text.slice(0, 1 << 18), { ...options, ltrim: true, skip_empty_lines: true })
      .map((cells) => cells.length)
      .filter((width) => width > 1);
    const commonest = Math.max(0, ...widths.map((width) => widths.filter((other) => other === width).length));
    return widths.length + commonest + Math.min(...widths, MOST_COLUMNS) * (widths.length ? 1e-4 : 0);
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))];
}

/** UTF-8 with a byte-order mark, without which Excel garbles names. */
export function writeCsv({ header, rows }: Table): Uint8Array {
  const text = stringify([header, ...rows], {
    bom: true,
    record_delimiter: 'windows',
    quoted_match: /[;\t|\r\n]/,
    cast: { string: guarded, boolean: String },
  });
  return Buffer.from(text);
}
