import { createReadStream, createWriteStream } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { type ArchiveEntry, InputError } from '#domain';
import { readArchive, writeArchive } from '#formats';
import { runnable } from '#operation';
import { placed } from './files.js';

/** The entries of an exported operation. They can be trusted once the stream has ended without an error. */
export async function* readArchiveFile(path: string): AsyncGenerator<ArchiveEntry> {
  try {
    yield* runnable(readArchive(createReadStream(path)));
  } catch (error) {
    throw placed(path, error);
  }
}

/** Written under another name first, so that a failure never costs an earlier export. */
export async function writeArchiveFile(path: string, entries: AsyncIterable<ArchiveEntry>): Promise<void> {
  const draft = `${path}.${process.pid}.part`;
  try {
    await pipeline(writeArchive(entries, { gzip: /\.gz$/i.test(path) }), createWriteStream(draft, { flush: true }));
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    const { code, path: failedAt } = error as NodeJS.ErrnoException;
    if (!failedAt) throw error;
    throw InputError.at(path, `cannot be written: ${WRITE_FAILURES[code ?? ''] ?? code}`);
  }
}

const WRITE_FAILURES: Record<string, string> = {
  ENOENT: 'there is no such folder',
  EISDIR: 'it is a folder',
  EACCES: 'permission denied',
};
