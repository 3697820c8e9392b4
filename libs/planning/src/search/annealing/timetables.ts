import type { Random } from '#optimize';

// How many periods around a time to look, drawn evenly.
const REACHES = Int32Array.of(0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 3, 5, 12);

export const NO_LEG = -1;

/** For each place, some of the legs that leave it, or that arrive at it, in order of time. */
export class Timetables {
  /** Each place has a stretch with room for all its legs. */
  private readonly legs: Int32Array;
  /** By place × (periods + 1) + period: the position of its first leg. */
  private readonly firsts: Int32Array;

  constructor(
    private readonly placeOf: Int32Array,
    private readonly periodOf: Int32Array,
    placeCount: number,
    private readonly periods: number,
  ) {
    this.legs = new Int32Array(placeOf.length);
    this.firsts = new Int32Array(placeCount * (periods + 1));
    const counts = new Int32Array(placeCount);
    for (const place of placeOf) counts[place]++;
    for (let place = 0, position = 0; place < placeCount; position += counts[place++])
      this.firsts.fill(position, place * (periods + 1), (place + 1) * (periods + 1));
  }

  isEmpty(place: number): boolean {
    const row = place * (this.periods + 1);
    return this.firsts[row] === this.firsts[row + this.periods];
  }

  add(leg: number): void {
    const { legs, firsts, periods } = this;
    const row = this.placeOf[leg] * (periods + 1);
    const next = row + this.periodOf[leg] + 1;
    legs.copyWithin(firsts[next] + 1, firsts[next], firsts[row + periods]);
    legs[firsts[next]] = leg;
    for (let later = next; later <= row + periods; later++) firsts[later]++;
  }

  remove(leg: number): void {
    const { legs, firsts, periods } = this;
    const row = this.placeOf[leg] * (periods + 1);
    const next = row + this.periodOf[leg] + 1;
    let position = firsts[next - 1];
    while (legs[position] !== leg) position++;
    legs.copyWithin(position, position + 1, firsts[row + periods]);
    for (let later = next; later <= row + periods; later++) firsts[later]--;
  }

  /** Any leg at about that time, or the next one before or after it. */
  near(place: number, period: number, random: Random): number {
    const { firsts, periods } = this;
    const row = place * (periods + 1);
    const reach = REACHES[random.below(REACHES.length)];
    let first = firsts[row + Math.max(0, period - reach)];
    let end = firsts[row + Math.min(periods, period + reach + 1)];
    if (end - first < 2) {
      first = Math.max(first - 1, firsts[row]);
      end = Math.min(end + 1, firsts[row + periods]);
    }
    return first < end ? this.legs[first + random.below(end - first)] : NO_LEG;
  }
}
