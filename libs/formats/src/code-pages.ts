import iconv from 'iconv-lite';
import { InputError } from '#domain';
import { quoted, type Reading } from './reading.js';
import { decodeText, decodeUnicode, encodingOf } from './text.js';

const WESTERN = 'àáâãäåæçèéêëìíîïñòóôõöøœßùúûüÿ';

/** The letters beyond ASCII that each language uses, by code page. Where several fit alike, the first is taken. */
const ALPHABETS: [string, string[]][] = [
  ['windows-1252', ['àâæçéèêëîïôœùûüÿ', 'áéíñóúü', 'áâãàçéêíóôõúü', 'äöüßé', 'àèéìòù', 'åäæøöé']],
  ['windows-1254', ['âçğıİîöşûü']],
  ['windows-1258', ['àáâăèéêíóôơùúưđ\u0300\u0301\u0303\u0309\u0323']],
  ['windows-1250', ['ąćęłńóśźż', 'áäčďéěíľňóôřšťúůýž', 'áéíóöőúüű', 'ăâîşţ', 'čćđšž']],
  ['windows-1251', ['абвгґдеёєжзиіїйклмнопрстуфхцчшщъыьэюя']],
  ['windows-1253', ['αάβγδεέζηήθιίϊκλμνξοόπρσςτυύϋφχψωώ']],
  ['windows-1256', ['ءآأؤإئابةتثجحخدذرزسشصضطظعغفقكلمنهوىيپچژگک']],
  // Names from several languages in one file.
  ['windows-1252', [WESTERN]],
  ['windows-1254', [`${WESTERN}ğıİş`]],
];
const MOST_WORDS_COMPARED = 2000;

export function decodeCodePage(bytes: Uint8Array, encoding: string): string {
  const name = quoted(encoding);
  if (!iconv.encodingExists(encoding)) throw InputError.at('encoding', `${name} is no known encoding`);
  const text = iconv.decode(Buffer.from(bytes), encoding);
  if (text.includes('\uFFFD')) throw InputError.at('encoding', `the file is not in ${name}`);
  return text;
}

/**
 * A decoder for files that were saved together. Those that are not Unicode share one code page, so that a name is the
 * same in all of them. It is the one in which their words are best spelt, and the user is told which.
 */
export function decoderFor(files: Uint8Array[], { hints, note }: Reading): (bytes: Uint8Array) => string {
  const legacy = new Set(files.filter((bytes) => decodeUnicode(bytes) === undefined && !isBrokenUnicode(bytes)));
  let { encoding } = hints;
  if (legacy.size && encoding === undefined) {
    const texts = [...legacy].map((bytes) => Buffer.from(bytes).toString('latin1'));
    const words = [...new Set(texts.flatMap((text) => text.match(/[a-z\x80-\xff]+/gi) ?? []))]
      .filter((word) => /[\x80-\xff]/.test(word))
      .slice(0, MOST_WORDS_COMPARED);
    const spelt = (page: string) => words.map((word) => iconv.decode(Buffer.from(word, 'latin1'), page));
    const fits = ALPHABETS.map(([page, alphabets]) =>
      Math.max(...alphabets.map((letters) => fit(spelt(page), letters))),
    );
    if (Math.max(...fits) <= words.length / 2)
      throw InputError.at(
        '',
        'is not UTF-8, and its code page is unclear; save it as UTF-8, or set encoding (--encoding gbk, say)',
      );
    [encoding] = ALPHABETS[fits.indexOf(Math.max(...fits))];
    const examples = spelt(encoding).slice(0, 3).map(quoted).join(', ');
    note(`not UTF-8, so read as ${encoding}: ${examples}. If that is misspelt, set encoding (--encoding)`);
  }
  return (bytes) =>
    encoding !== undefined && (legacy.has(bytes) || (hints.encoding && decodeUnicode(bytes) === undefined))
      ? decodeCodePage(bytes, encoding)
      : decodeText(bytes);
}

/** Unicode with a few damaged characters; a code page would garble all the others. */
function isBrokenUnicode(bytes: Uint8Array): boolean {
  if (encodingOf(bytes) !== 'utf-8' || (bytes[0] === 0xef && bytes[1] === 0xbb)) return true;
  const beyondAscii = new TextDecoder().decode(bytes).replace(/\p{ASCII}+/gu, '');
  return beyondAscii.replaceAll('\uFFFD', '').length * 2 >= beyondAscii.length;
}

function fit(words: string[], letters: string): number {
  const alphabet = new Set(letters + letters.toUpperCase());
  const isLatin = /\p{Script=Latin}/u.test(letters);
  const isSpelt = (word: string) =>
    [...word].every((letter) =>
      /[a-z]/i.test(letter) ? isLatin : alphabet.has(letter) || /[\p{P}\p{Z}\p{Sc}°²³µº×№]/u.test(letter),
    ) &&
    // Another script read as this one has runs of accents, or capitals in the middle of words.
    (isLatin ? /[a-z]|^.{1,3}$/i.test(word) : !/\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}/u.test(word)) &&
    // An accent that joins no letter is another code page's letter.
    !/\p{M}/u.test(word.normalize('NFC'));
  return words.filter(isSpelt).length;
}
