import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { Option } from 'commander';
import { InputError } from '#domain';
import { type Exportable, type FileFormat, isTableFile, writers } from '#formats';

const FORMATS: FileFormat[] = ['json', 'jsonl', 'xlsx', 'csv', 'geojson'];
const CAUSES: Record<string, string> = {
  EEXIST: 'is there already',
  EISDIR: 'is a folder, not a file',
  EACCES: 'may not be written',
};

/** Undefined for a folder. */
function formatOf(path: string): FileFormat | undefined {
  const extension = /[\\/]$/.test(path) ? '' : extname(path).slice(1).toLowerCase();
  const format = FORMATS.find((each) => each === extension);
  if (format || !/^[a-z]{2,7}$/.test(extension)) return format;
  throw InputError.at(path, `cannot be written; end the name in .${FORMATS.join(', .')}, or in / for a folder`);
}

/** The name is checked at once, so that no solve is wasted on it. */
export const outFlag = () =>
  new Option(
    '--out <path>',
    'also write it to a .xlsx, .csv, .geojson or .json file, or a folder of CSV files',
  ).argParser((path) => (formatOf(path), path));

/** Writes a scenario, study, plan or events in the format that the path's ending names. */
export async function writeDocument(path: string, document: Exportable): Promise<void> {
  const format = formatOf(path);
  const { writeFile, writeCsvFiles } = await writers();
  await writing(path, async () => {
    if (format) return save(path, await writeFile(document, format));
    const files = writeCsvFiles(document);
    mkdirSync(path, { recursive: true });
    // They would be read back as part of this document.
    const others = readdirSync(path).filter((name) => isTableFile(name) && !files.some((file) => file.name === name));
    if (others.length)
      throw InputError.at('', `holds other tables (${others.join(', ')}); move them, or name a new folder`);
    for (const { name, bytes } of files) save(join(path, name), bytes);
  });
}

export function save(path: string, bytes: Uint8Array, flag: 'w' | 'wx' = 'w'): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, bytes, { flag });
}

/** Names the path in any failure to write it. */
export async function writing(path: string, write: () => Promise<void>): Promise<void> {
  try {
    await write();
  } catch (error) {
    const { code = '', syscall, message } = error as NodeJS.ErrnoException;
    if (syscall) throw InputError.at(path, CAUSES[code] ?? message);
    throw error instanceof InputError ? error.within(path) : error;
  }
}
