import type { Random } from '#optimize';

// How many periods around a time to look, drawn evenly.
const REACHES = Int32Array.of(0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 3, 5, 12);

export const NO_LEG = -1;

/** For each point, some of the legs that leave it, or that arrive at it, in order of time. */
export class LegIndex {
  /** Each point has a stretch with room for all its legs. */
  private readonly legs: Int32Array;
  /** By point × (periods + 1) + period: the position of its first leg. */
  private readonly firsts: Int32Array;

  constructor(
    private readonly pointOf: Int32Array,
    private readonly periodOf: Int32Array,
    pointCount: number,
    private readonly periods: number,
  ) {
    this.legs = new Int32Array(pointOf.length);
    this.firsts = new Int32Array(pointCount * (periods + 1));
    const counts = new Int32Array(pointCount);
    for (const point of pointOf) counts[point]++;
    for (let point = 0, position = 0; point < pointCount; position += counts[point++])
      this.firsts.fill(position, point * (periods + 1), (point + 1) * (periods + 1));
  }

  isEmpty(point: number): boolean {
    const row = point * (this.periods + 1);
    return this.firsts[row] === this.firsts[row + this.periods];
  }

  add(leg: number): void {
    const { legs, firsts, periods } = this;
    const row = this.pointOf[leg] * (periods + 1);
    const next = row + this.periodOf[leg] + 1;
    legs.copyWithin(firsts[next] + 1, firsts[next], firsts[row + periods]);
    legs[firsts[next]] = leg;
    for (let later = next; later <= row + periods; later++) firsts[later]++;
  }

  remove(leg: number): void {
    const { legs, firsts, periods } = this;
    const row = this.pointOf[leg] * (periods + 1);
    const next = row + this.periodOf[leg] + 1;
    let position = firsts[next - 1];
    while (legs[position] !== leg) position++;
    legs.copyWithin(position, position + 1, firsts[row + periods]);
    for (let later = next; later <= row + periods; later++) firsts[later]--;
  }

  /** Any leg at about that time, or the next one before or after it. */
  near(point: number, period: number, random: Random): number {
    const { firsts, periods } = this;
    const row = point * (periods + 1);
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
