import { fold } from '../reading.js';

const SHORT = new Map(
  Object.entries({
    highway: 'hwy',
    street: 'st',
    road: 'rd',
    avenue: 'ave',
    route: 'rte',
    interstate: 'i',
    boulevard: 'blvd',
  }),
);

/** The words and numbers of a text, so that "Highway 14" and "HWY14" are alike, and "Highway 1" is not. */
export function wordsOf(text: string): string {
  const words = text.normalize('NFC').match(/[\p{L}\p{M}]+|\p{N}+/gu) ?? [];
  return words
    .map(fold)
    .map((word) => SHORT.get(word) ?? word)
    .join(' ');
}

/** Whether a text has a phrase in it, as whole words. */
export function mentions(text: string, phrase: string): boolean {
  return wordsOf(phrase) !== '' && ` ${wordsOf(text)} `.includes(` ${wordsOf(phrase)} `);
}
