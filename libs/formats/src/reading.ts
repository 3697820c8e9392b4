import { z } from 'zod';
import { InputError, record, scenarioSchema } from '#domain';

export interface SourceFile {
  name: string;
  bytes: Uint8Array;
}

/** The settings that decide what a file leaves open. */
export const hintsSchema = record({
  encoding: z.string().optional(),
  decimalMark: z.enum(['point', 'comma']).optional(),
  dateOrder: z.enum(['day-first', 'month-first']).optional(),
  timeZone: scenarioSchema.shape.timeZone,
});
export type Hints = z.infer<typeof hintsSchema>;

export interface Reading {
  hints: Hints;
  /** Tells the user of something that was skipped or assumed. */
  note: (text: string) => void;
}

const MEGABYTE = 2 ** 20;
export const LARGEST_FILE = 32 * MEGABYTE;
export const LARGEST_UNPACKED = 128 * MEGABYTE;
export const DEEPEST = 64;
export const MOST_VALUES = 5_000_000;

export function tooLarge(limit: number, when = ''): InputError {
  return InputError.at('', `is larger than ${limit / MEGABYTE} MB${when}, the most that Lifeline reads`);
}

/** Collects a stream, and stops at once when it passes the limit. */
export async function collect(stream: AsyncIterable<Uint8Array>, limit = LARGEST_FILE): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > limit) throw tooLarge(limit);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Runs a step of reading, and names the place in any mistake that it finds. */
export function within<Result>(place: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError && place ? error.within(place) : error;
  }
}

/** A name without its case, accents, spacing and punctuation. */
export function fold(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replaceAll('ı', 'i')
    .replaceAll('đ', 'd')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export const quoted = (text: string) => JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
