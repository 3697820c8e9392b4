import { createHash } from 'node:crypto';
import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { ArchiveEntry } from '#domain';
import { END, LABEL } from './format.js';

/** An operation as JSON Lines. It is read only as fast as it is written, so its size does not matter. */
export function writeArchive(entries: AsyncIterable<ArchiveEntry>, { gzip }: { gzip: boolean }): Readable {
  const text = Readable.from(inBlocks(linesOf(entries)), { objectMode: false });
  // A failure destroys the last stream too, whose reader reports it.
  return gzip ? pipeline(text, createGzip(), () => undefined) : text;
}

async function* linesOf(entries: AsyncIterable<ArchiveEntry>): AsyncGenerator<string> {
  const hash = createHash('sha256');
  const counted = (value: object) => {
    const line = `${JSON.stringify(value)}\n`;
    hash.update(line);
    return line;
  };
  yield counted(LABEL);
  for await (const entry of entries) yield counted(entry);
  yield `${JSON.stringify({ kind: END, sha256: hash.digest('hex') })}\n`;
}

const BLOCK = 1 << 16;

/** Each write to gzip is a trip to another thread. */
async function* inBlocks(lines: AsyncIterable<string>): AsyncGenerator<string> {
  let block = '';
  for await (const line of lines) {
    block += line;
    if (block.length < BLOCK) continue;
    yield block;
    block = '';
  }
  if (block) yield block;
}
