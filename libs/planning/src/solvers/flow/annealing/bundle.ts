import type { Random } from '#optimize';
import type { Legs } from './legs.js';

/** The cargo of one move: so many of a few kinds of unit. A negative count travels the other way, which makes a swap. */
export class Bundle {
  size = 0;
  units = 0;
  isSwap = false;
  readonly kinds: Int32Array;
  readonly counts: Float64Array;

  constructor(
    private readonly legs: Legs,
    private readonly random: Random,
  ) {
    this.kinds = new Int32Array(legs.unitCount);
    this.counts = new Float64Array(legs.unitCount);
  }

  only(unit: number, count: number): void {
    this.clear();
    this.add(unit, count);
  }

  add(unit: number, count: number): void {
    this.kinds[this.size] = unit;
    this.counts[this.size++] = count;
    this.units += count;
    if (count < 0) this.isSwap = true;
  }

  /** Takes all that a leg has beyond its previous load, and gives back all that it lacks. */
  takeDifference(leg: number): void {
    const { load, previous, unitCount } = this.legs;
    this.clear();
    for (let unit = 0, cell = leg * unitCount; unit < unitCount; unit++, cell++)
      if (load[cell] !== previous[cell]) this.add(unit, load[cell] - previous[cell]);
  }

  reverse(): void {
    const { size } = this;
    this.clear();
    for (let entry = 0; entry < size; entry++) this.add(this.kinds[entry], -this.counts[entry]);
  }

  /** Takes units off a leg, kind by kind, until they make up a share of a hold. */
  takeShare(leg: number, share: number): void {
    const { load, holdShare, unitCount } = this.legs;
    const stride = this.random.below(2) ? 1 : unitCount - 1;
    this.clear();
    for (let turn = 0, unit = this.anyUnit(leg); turn < unitCount && share > 1e-9; turn++) {
      const cell = leg * unitCount + unit;
      if (load[cell]) {
        const count = Math.min(load[cell], Math.ceil(share / holdShare[cell] - 1e-9));
        this.add(unit, count);
        share -= count * holdShare[cell];
      }
      unit += unit + stride < unitCount ? stride : stride - unitCount;
    }
  }

  /** The kind of one of a leg's units. */
  anyUnit(leg: number): number {
    const { load, units, unitCount } = this.legs;
    let unit = 0;
    for (let skipped = this.random.fraction() * units[leg]; (skipped -= load[leg * unitCount + unit]) >= 0;) unit++;
    return unit;
  }

  /** One of the kinds on a leg, the rare ones about as likely as the common. */
  anyKind(leg: number): number {
    const { load, unitCount } = this.legs;
    let unit = this.random.below(unitCount);
    while (!load[leg * unitCount + unit]) unit = unit + 1 < unitCount ? unit + 1 : 0;
    return unit;
  }

  private clear(): void {
    this.size = this.units = 0;
    this.isSwap = false;
  }
}
