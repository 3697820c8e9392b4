import { InputError, readAll } from '#domain';
import { unzip } from '../archive.js';
import { decoderFor } from '../code-pages.js';
import { type Reading, type SourceFile, within } from '../reading.js';
import { baseName, isTableFile, syntaxOf } from '../text.js';
import { readCsv } from './csv.js';
import type { Sheet } from './sheet.js';

/** The sheets of one workbook, of a zip archive of CSV files, or of the CSV files themselves. */
export async function readSheets(files: SourceFile[], reading: Reading): Promise<Sheet[]> {
  const packed = files.find(({ bytes }) => ['zip', 'old-workbook'].includes(syntaxOf(bytes)));
  if (!packed) return readCsvFiles(files, reading, files.length > 1);
  if (files.length > 1) throw InputError.at(packed.name, 'is a workbook, which must come alone');
  if (syntaxOf(packed.bytes) === 'old-workbook')
    throw InputError.at('', 'is an .xls workbook or has a password; save it as .xlsx without one');
  const entries = await unzip(packed.bytes);
  if (entries.some(({ name }) => /(^|\/)workbook\.xml$/i.test(name)))
    return (await import('./workbook.js')).readWorkbook(packed.bytes);
  const tables = entries.filter(({ name }) => isTableFile(name));
  if (!tables.length) throw InputError.at('', 'is neither an .xlsx workbook nor an archive of CSV files');
  return readCsvFiles(tables, reading, true);
}

function readCsvFiles(files: SourceFile[], reading: Reading, labelled: boolean): Sheet[] {
  const decode = decoderFor(
    files.map(({ bytes }) => bytes),
    reading,
  );
  // Google Sheets saves a sheet as "Workbook - sheet.csv", and LibreOffice as "Workbook-sheet.csv".
  const prefixes = new Set(files.map(({ name }) => /^.*-/.exec(baseName(name))?.[0]));
  const prefix = prefixes.size === 1 ? /^.*- ?/ : /^.* - /;
  const read = ({ name, bytes }: SourceFile) => {
    const label = labelled ? baseName(name) : '';
    const table = baseName(name)
      .replace(prefix, '')
      .replace(/\.(csv|tsv|txt)$/i, '');
    return within(label, () => readCsv(decode(bytes), table, label));
  };
  return readAll(files, read, (error) => error);
}
