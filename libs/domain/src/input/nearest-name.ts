import { distance } from 'fastest-levenshtein';

// Edit distance is quadratic, and a hostile name can be megabytes long.
const COMPARED_CHARACTERS = 80;
const MOST_COMPARED = 20_000;

const fold = (text: string) =>
  text.slice(0, COMPARED_CHARACTERS).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

/** With `alike`, only a name that a slip of the hand could explain. */
export function nearestName(name: string, known: Iterable<string>, only?: 'alike'): string | undefined {
  const [folded, candidates] = [fold(name), [...known]];
  let nearest: string | undefined;
  let least = only ? Math.floor(folded.length / 3) + 1 : Infinity;
  for (const candidate of candidates.length > MOST_COMPARED ? [] : candidates) {
    const edits = distance(folded, fold(candidate));
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** The message for a name that is not among the known ones, with the nearest of them. */
export function unknownName(kind: string, name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  const unknown = `unknown ${kind} ${JSON.stringify(name.slice(0, 200))}`;
  return nearest === undefined ? unknown : `${unknown}; the nearest known is ${JSON.stringify(nearest)}`;
}
