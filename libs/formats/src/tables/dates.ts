export type DateOrder = 'day-first' | 'month-first';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const CLOCK =
  /(?:T|,? (?:at )?)(\d{1,2}):(\d\d)(?::(\d\d)([.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?(z|utc|gmt)? ?([+-]\d\d(?::?\d\d)?)?$/i;
const two = (digits: string | number) => String(digits).padStart(2, '0');

export interface DateReadings extends Record<DateOrder, string | undefined> {
  /** 01/02/03 could also start with its year, so only the user can settle it. */
  shortYear?: boolean;
}

/** A date, perhaps with a time, in ISO 8601: with its day first, and with its month first. */
export function dateReadings(given: string): DateReadings {
  const text = given.slice(0, 80).normalize('NFKC').replace(/\s+/g, ' ');
  const clock = CLOCK.exec(text);
  const date = text.slice(0, clock?.index).replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, '');
  const time = clock ? timeOf(clock) : '';
  const iso = (year: string, month: string | number, day: string) =>
    time !== undefined && Number(month) >= 1 && Number(month) <= 12 && Number(day) <= 31
      ? `${year.padStart(4, '20')}-${two(month)}-${two(day)}${time}`
      : undefined;
  const certain = (reading?: string) => ({ 'day-first': reading, 'month-first': reading });

  const yearFirst = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(date);
  if (yearFirst) return certain(iso(yearFirst[1], yearFirst[2], yearFirst[3]));
  const named =
    /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[ -](?<month>[a-z]{3,})\.?,?[ -](?<year>\d{4}|\d\d)$/i.exec(date) ??
    /^(?<month>[a-z]{3,})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})$/i.exec(date);
  if (named?.groups) {
    const { year, month, day } = named.groups;
    return certain(iso(year, MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1, day));
  }
  const [, first, separator, second, year] = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/.exec(date) ?? [];
  if (!year) return certain();
  // Nobody puts the month first between dots.
  if (separator === '.' && year.length === 4) return certain(iso(year, second, first));
  return { 'day-first': iso(year, second, first), 'month-first': iso(year, first, second), shortYear: year.length < 4 };
}

function timeOf([, hour, minute, second = '00', fraction = '', half, utc, offset]: string[]): string | undefined {
  if (half && Number(hour) > 12) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  return `T${two(hours)}:${minute}:${second}${fraction.replace(',', '.')}${offset ?? (utc ? 'Z' : '')}`;
}
