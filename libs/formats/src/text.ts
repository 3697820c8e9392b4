import { InputError } from '#domain';

/** Decodes UTF-8, or UTF-16 as Windows saves it. Any other encoding is refused, since a guess could garble names. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const lenient = new TextDecoder(encoding).decode(bytes);
    const line = lenient.slice(0, lenient.indexOf('\uFFFD')).split('\n').length;
    throw InputError.at(`line ${line}`, `is not valid ${encoding.toUpperCase()}; save the file as UTF-8`);
  }
}

function encodingOf([first, second]: Uint8Array): string {
  // Without a byte-order mark, the zero half of a first character in ASCII gives UTF-16 away.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}
