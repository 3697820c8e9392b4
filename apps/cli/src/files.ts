import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, type LifelineEvent, type Scenario, type Study } from '#domain';
import {
  type Hints,
  isTableFile,
  LARGEST_FILE,
  loadDocument,
  readEvents,
  type Reading,
  type SourceFile,
  tooLarge,
} from '#formats';
import { printable } from './terminal.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file',
  EISDIR: 'is a folder, not a file',
  EACCES: 'may not be read',
};

let hints: Hints = {};

/** Takes the flags that hold for every file of this run. */
export function readFilesWith(given: Hints): void {
  hints = given;
}

export const givenHints = (): Hints => hints;

export function placed(path: string, error: unknown): unknown {
  if (error instanceof InputError) return error.within(path);
  const { code, syscall, message } = error as NodeJS.ErrnoException;
  return syscall ? InputError.at(path, CAUSES[code ?? ''] ?? message) : error;
}

/** Reads piece by piece, because a pipe states no size. */
function bytesOf(path: string, most = LARGEST_FILE): Uint8Array {
  const file = openSync(path, 'r');
  try {
    const pieces: Buffer[] = [];
    for (let size = 0; size <= most;) {
      const piece = Buffer.allocUnsafe(1 << 16);
      const length = readSync(file, piece);
      if (!length) return Buffer.concat(pieces);
      pieces.push(piece.subarray(0, length));
      size += length;
    }
    throw tooLarge(LARGEST_FILE);
  } finally {
    closeSync(file);
  }
}

/** Reads a user's file or folder of CSV files, and names it in any error about its content. Notes go to standard error. */
export async function readFiles<Content>(
  path: string,
  read: (files: SourceFile[], reading: Reading) => Promise<Content>,
): Promise<Content> {
  try {
    const paths = statSync(path).isDirectory()
      ? readdirSync(path)
          .filter(isTableFile)
          .map((name) => join(path, name))
      : [path];
    if (!paths.length) throw InputError.at('', 'is a folder without CSV files');
    let room = LARGEST_FILE;
    const files = paths.map((name) => {
      const bytes = bytesOf(name, room);
      room -= bytes.length;
      return { name, bytes };
    });
    return await read(files, { hints, note: (text) => console.error(printable(`${path}: ${text}`)) });
  } catch (error) {
    throw placed(path, error);
  }
}

export async function readScenarioFile(path: string): Promise<Scenario> {
  return (await readFiles(path, (files, reading) => loadDocument('scenario', files, reading))).read;
}

export async function readStudyFile(path: string): Promise<Study> {
  return (await readFiles(path, (files, reading) => loadDocument('study', files, reading))).read;
}

export async function readPlanFile(path: string) {
  return (await readFiles(path, (files, reading) => loadDocument('plan', files, reading))).read;
}

export function readEventsFile(path: string, scenario: Scenario): Promise<LifelineEvent[]> {
  return readFiles(path, (files, reading) => readEvents(files, reading, scenario));
}
