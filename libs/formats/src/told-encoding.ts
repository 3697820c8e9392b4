import type { Reading } from './reading.js';
import { decodeText, decodeUnicode } from './text.js';

/** Decodes Unicode, else the code page that the user has named. */
export async function decodeAsTold(bytes: Uint8Array, { hints: { encoding } }: Reading): Promise<string> {
  if (encoding === undefined) return decodeText(bytes);
  return decodeUnicode(bytes) ?? (await import('./code-pages.js')).decodeCodePage(bytes, encoding);
}
