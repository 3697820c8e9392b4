export type DecimalMark = 'point' | 'comma';

// Spaces and apostrophes only ever group digits. India groups by two above the thousands.
const pattern = (group: string, mark: string) =>
  new RegExp(
    `^[+-]?(\\d*|[1-9]\\d{0,2}([${group} '’]\\d{3})+|[1-9]\\d?(,\\d\\d)+,\\d{3})(${mark}\\d*)?(e[+-]?\\d+)?$`,
    'i',
  );
const PATTERNS = { point: pattern(',', '\\.'), comma: pattern('.', ',') };

/** What a text means with a decimal point, and with a decimal comma; undefined where it is no number. */
export function numberReadings(given: string): Record<DecimalMark, number | undefined> {
  const text = given.normalize('NFKC').replace('−', '-');
  const reading = (mark: DecimalMark, grouping: RegExp) => {
    if (text.length > 60 || !/\d/.test(text) || !PATTERNS[mark].test(text)) return undefined;
    const value = Number(text.replace(grouping, '').replace(',', '.'));
    return Number.isFinite(value) ? value : undefined;
  };
  return { point: reading('point', /[, '’]/g), comma: reading('comma', /[. '’]/g) };
}
