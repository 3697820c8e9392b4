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
    .map((word) => SHORT.get(word) ?? word.replace(/^0+(?=\d)/, ''))
    .join(' ');
}

const BOUND = / (([nsew]b)|(north|south|east|west) ?bound)$/;
const SIDE_ROAD = /\b(ramps?|(on|off)ramp|slip rd|sliproad|frontage|service rd|(bike|cycle) (path|track|lane))\b/;

/** All that a road's name may stand for: "A7 / E15" is two roads, "I-70 EB" is I-70, and in France RN 21 is N21. */
export function spellingsOf(name: string): string[] {
  const parts = isSideRoad(name) ? [] : name.split(/[;/()]| [-–] /).filter((part) => /\p{L}.*\d/u.test(part));
  return [name, ...parts]
    .flatMap((part) => [part, part.replace(/^\s*R(?=[ND][\s-]*\d)/i, '')])
    .map((part) => wordsOf(part).replace(BOUND, ''))
    .filter(Boolean);
}

/** Whether a name is that of a road which runs beside a main one. */
export const isSideRoad = (name: string) => SIDE_ROAD.test(wordsOf(name));

/** Whether a text has a phrase in it, as whole words. */
export function mentions(text: string, phrase: string): boolean {
  return wordsOf(phrase) !== '' && ` ${wordsOf(text)} `.includes(` ${wordsOf(phrase)} `);
}
