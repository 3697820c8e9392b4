import { InputError } from '#domain';

/** Decodes UTF-8, or UTF-16 as Windows saves it. Any other encoding is refused, since a guess could garble names. */
export function decodeText(bytes: Uint8Array): string {
  const text = decodeUnicode(bytes);
  if (text !== undefined) return text;
  const encoding = encodingOf(bytes);
  const lenient = new TextDecoder(encoding).decode(bytes);
  const line = lenient.slice(0, lenient.indexOf('\uFFFD')).split('\n').length;
  throw InputError.at(
    `line ${line}`,
    `is not valid ${encoding.toUpperCase()}; save the file as UTF-8, or set encoding (--encoding windows-1252, say)`,
  );
}

export function decodeUnicode(bytes: Uint8Array): string | undefined {
  try {
    // Tools that each add a byte-order mark leave more than one.
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes).replace(/^\uFEFF+/, '');
  } catch {
    return undefined;
  }
}

export function encodingOf([first, second]: Uint8Array): string {
  // Without a byte-order mark, the zero half of a first character in ASCII gives UTF-16 away.
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return 'utf-16be';
  return 'utf-8';
}

/** Tells the kind of a file by its content, since names and media types are often wrong. */
export function syntaxOf(bytes: Uint8Array): 'zip' | 'gzip' | 'old-workbook' | 'json' | 'xml' | 'text' {
  const start = Buffer.from(bytes.subarray(0, 4)).toString('hex');
  if (start === '504b0304' || start === '504b0506') return 'zip';
  if (start.startsWith('1f8b')) return 'gzip';
  if (start === 'd0cf11e0') return 'old-workbook';
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes.subarray(0, 4096)).trimStart();
  if (/^(\{|\[\s*([[\]{"\d]|$)|\/[/*])/.test(text)) return 'json';
  return text.startsWith('<') ? 'xml' : 'text';
}

export const baseName = (path: string) => path.replace(/^.*[\\/]/, '');

/** Leaves out what systems and open spreadsheets put beside the files. */
export const isTableFile = (path: string) => /^(?!\.|~\$).*\.(csv|tsv|txt)$/i.test(baseName(path));
