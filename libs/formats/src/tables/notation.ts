import { type Hints, quoted } from '../reading.js';
import { refuse, withOffset } from '../times.js';
import { type DateOrder, dateReadings } from './dates.js';
import { type DecimalMark, numberReadings } from './numbers.js';
import type { Sheet } from './sheet.js';

type Origin = Pick<Sheet, 'name' | 'delimiter'>;
type Convention = DecimalMark | DateOrder;
const MARKS = ['point', 'comma'] as const;
const ORDERS = ['day-first', 'month-first'] as const;

/**
 * Reads numbers and times as some tables write them. A value such as 1,250 or 03/04/2026 follows the settings, else
 * the unmistakable values of its sheet, else those of the sheets that were saved the same way.
 */
export class Notation {
  private readonly conventions = new Map<string, Set<Convention>>();
  private readonly times = new Map<string, string>();
  private doubted = false;

  constructor(private readonly hints: Hints) {}

  /** Reads again if anything was in doubt, since what settles it may have come later. */
  settled<Result>(read: () => Result): Result {
    const first = read();
    return this.doubted ? read() : first;
  }

  number(text: string, origin: Origin, most = Infinity): number {
    if (most === 1 && text.endsWith('%')) return this.number(text.slice(0, -1).trim(), origin, 100) / 100;
    const readings = numberReadings(text);
    const valid = MARKS.filter((mark) => readings[mark] !== undefined);
    if (!valid.length) refuse(`${quoted(text)} is not a number`);
    // No latitude is 37,384.
    const possible = valid.filter((mark) => Math.abs(readings[mark] as number) <= most);
    const marks = possible.length ? possible : valid;
    if (marks.length === 1) return readings[this.witness(marks[0], origin)] as number;
    if (readings.point === readings.comma) return readings.point as number;
    // Programs write 1.125 between commas, but never 1.250.
    const fromProgram = origin.delimiter === ',' && /\.\d\d[1-9]$/.test(text);
    const mark = this.hints.decimalMark ?? this.convention(MARKS, origin, fromProgram ? 'point' : undefined);
    if (mark) return readings[mark] as number;
    return refuse(
      `${quoted(text)} is ${readings.point} with a decimal point and ${readings.comma} with a decimal comma; ` +
        'set decimalMark (--decimal-mark) to point or comma',
    );
  }

  time(text: string, origin: Origin): string {
    const readings = dateReadings(text);
    const valid = ORDERS.filter((order) => readings[order] !== undefined);
    if (!valid.length) refuse(`${quoted(text)} is not a time; write it like 2026-03-01 08:00`);
    const { dateOrder } = this.hints;
    const setting = 'set dateOrder (--date-order) to day-first or month-first';
    if (readings.shortYear && !dateOrder)
      refuse(`${quoted(text)} has a year of two digits; write all four, or ${setting}`);
    if (readings['day-first'] === readings['month-first']) return this.instant(readings[valid[0]] as string);
    if (dateOrder)
      return this.instant(readings[dateOrder] ?? refuse(`${quoted(text)} is not ${dateOrder}, as dateOrder says`));
    const order = valid.length === 1 ? this.witness(valid[0], origin) : this.convention(ORDERS, origin);
    if (order) return this.instant(readings[order] as string);
    const [dayFirst, monthFirst] = ORDERS.map((each) => readings[each]?.slice(0, 10));
    return refuse(`${quoted(text)} could be ${dayFirst} or ${monthFirst}; ${setting}`);
  }

  /** Looking up a zone's offset is slow, and tables repeat their times. */
  instant(iso: string): string {
    const known = this.times.get(iso) ?? withOffset(iso, this.hints.timeZone);
    this.times.set(iso, known);
    return known;
  }

  private witness<Seen extends Convention>(convention: Seen, origin: Origin): Seen {
    for (const scope of scopesOf(origin))
      this.conventions.set(scope, (this.conventions.get(scope) ?? new Set()).add(convention));
    return convention;
  }

  private convention<Seen extends Convention>(
    choices: readonly Seen[],
    origin: Origin,
    usual?: Seen,
  ): Seen | undefined {
    this.doubted = true;
    const [own, shared] = scopesOf(origin).map((scope) =>
      choices.filter((each) => this.conventions.get(scope)?.has(each)),
    );
    if (own.length) return own.length === 1 ? own[0] : undefined;
    return usual ?? (shared.length === 1 ? shared[0] : undefined);
  }
}

const scopesOf = ({ name, delimiter }: Origin) => [`sheet ${name}`, `saved with ${delimiter}`];
