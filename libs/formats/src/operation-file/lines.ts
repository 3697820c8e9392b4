import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError } from '#domain';
import { tooLarge } from '../reading.js';
import { encodingOf, syntaxOf } from '../text.js';
import { LONGEST_LINE } from './format.js';

type Bytes = AsyncIterable<Uint8Array>;

export interface Line {
  number: number;
  text: string;
  /** False for a last line that no line feed ends. */
  ended: boolean;
}

/** The lines that are not blank, from Unicode text that may be gzipped. */
export async function* linesIn(bytes: Bytes): AsyncGenerator<Line> {
  let [number, rest] = [1, ''];
  try {
    for await (const piece of decoded(unpacked(bytes))) {
      const parts = piece.split('\n');
      parts[0] = rest + parts[0];
      if (parts[0].length > LONGEST_LINE) throw tooLarge(LONGEST_LINE).within(`line ${number}`);
      rest = parts.pop() ?? '';
      for (const part of parts) {
        if (part.trim()) yield { number, text: part.trim(), ended: true };
        number++;
      }
    }
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw cutOff(number);
    if (code.startsWith('Z_')) throw InputError.at('', `is damaged (gzip: ${message}); copy or export it again`);
    if (code !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
    throw InputError.at('', 'is not valid UTF-8, so it was cut off or saved anew; copy or export it again');
  }
  if (rest.trim()) yield { number, text: rest.trim(), ended: false };
}

export function cutOff(line: number): InputError {
  return InputError.at('', `is cut off at line ${line}; copy or export it again`);
}

async function* unpacked(bytes: Bytes): Bytes {
  const { start, all } = await peek(bytes);
  // A failure destroys the last stream too, and so is thrown here.
  yield* syntaxOf(start) === 'gzip' ? pipeline(Readable.from(all), createGunzip(), () => undefined) : all;
}

async function* decoded(bytes: Bytes): AsyncGenerator<string> {
  const { start, all } = await peek(bytes);
  const decoder = new TextDecoder(encodingOf(start), { fatal: true });
  for await (const chunk of all) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

/** The first few bytes, which tell the kind of a file, and the stream as it was. */
async function peek(bytes: Bytes): Promise<{ start: Uint8Array; all: Bytes }> {
  const chunks = bytes[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  while (start.length < 4) {
    const next = await chunks.next();
    if (next.done) break;
    start = Buffer.concat([start, next.value]);
  }
  async function* all() {
    try {
      yield start;
      yield* { [Symbol.asyncIterator]: () => chunks };
    } finally {
      await chunks.return?.();
    }
  }
  return { start, all: all() };
}
