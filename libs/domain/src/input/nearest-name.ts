import { distance } from 'fastest-levenshtein';

// Edit distance is quadratic, and a hostile name can be megabytes long.
const COMPARED_CHARACTERS = 80;

/** The message for a name that is not among the known ones, with the nearest of them. */
export function unknownName(kind: string, name: string, known: Iterable<string>): string {
  const fold = (text: string) =>
    text.slice(0, COMPARED_CHARACTERS).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const edits = distance(fold(name), fold(candidate));
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  const unknown = `unknown ${kind} ${JSON.stringify(name.slice(0, 200))}`;
  return nearest === undefined ? unknown : `${unknown}; the nearest known is ${JSON.stringify(nearest)}`;
}
