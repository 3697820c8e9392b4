import { gunzipSync } from 'node:zlib';
import yauzl from 'yauzl';
import { InputError } from '#domain';
import { collect, LARGEST_UNPACKED, type SourceFile, tooLarge } from './reading.js';

const MOST_ENTRIES = 2000;
const tooLargeUnpacked = () => tooLarge(LARGEST_UNPACKED, ' once unpacked');

/** The files in a zip archive. Stated sizes are added up before unpacking, and yauzl holds each entry to its own. */
export async function unzip(bytes: Uint8Array): Promise<SourceFile[]> {
  try {
    const archive = await yauzl.fromBufferPromise(Buffer.from(bytes), { validateEntrySizes: true });
    if (archive.entryCount > MOST_ENTRIES) throw InputError.at('', `holds more than ${MOST_ENTRIES} files`);
    const entries: yauzl.Entry[] = [];
    for await (const entry of archive.eachEntry()) entries.push(entry);
    if (entries.reduce((size, entry) => size + entry.uncompressedSize, 0) > LARGEST_UNPACKED) throw tooLargeUnpacked();
    const files: SourceFile[] = [];
    for (const entry of entries) {
      const stream = await archive.openReadStreamPromise(entry);
      files.push({ name: entry.fileName, bytes: await collect(stream, LARGEST_UNPACKED) });
    }
    return files;
  } catch (error) {
    throw error instanceof InputError ? error : damaged(error);
  }
}

export function gunzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, { maxOutputLength: LARGEST_UNPACKED });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE' ? tooLargeUnpacked() : damaged(error);
  }
}

export function damaged(error: unknown): InputError {
  return InputError.at('', `is damaged or cut off (${(error as Error).message})`);
}
