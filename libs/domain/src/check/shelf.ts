import { total } from './audit.js';

/** The units of one kind that one trip brought. */
export interface Lot {
  count: number;
  /** The period from which plans may use it, and the moment from which it is on the ground. */
  period: number;
  reached: number;
  mode?: string;
}

/** The units of one kind at one node: cargo, oldest first, and supply that is not yet drawn. */
export class Shelf {
  supply = 0;
  /** The units of the lots that plans may use. */
  shelved = 0;
  private readonly usable: Lot[] = [];

  /** `coming` has all the lots that will ever arrive, in order of period. */
  constructor(private readonly coming: Lot[]) {}

  get oldest(): Lot | undefined {
    return this.usable.find(({ count }) => count);
  }

  get lots(): { count: number; period: number; mode?: string }[] {
    return this.usable.flatMap(({ count, period, mode }) => (count ? [{ count, period, mode }] : []));
  }

  /** Whether cargo has come by a time that plans may only use later. */
  awaitsUse(time: number): boolean {
    return this.justCome(time).length > 0;
  }

  /** Lets plans use the next of the coming lots. */
  admit(): void {
    for (const lot of this.coming.splice(0, 1)) {
      this.usable.push(lot);
      this.shelved += lot.count;
    }
  }

  /** Returns how many of the units were not there. What happens at a `time` also meets cargo that has just come. */
  take(count: number, time?: number): number {
    let wanted = count;
    const takeFrom = (lot: Lot) => {
      const taken = Math.min(wanted, lot.count);
      lot.count -= taken;
      wanted -= taken;
      return taken;
    };
    while (wanted > 0 && this.usable.length) {
      this.shelved -= takeFrom(this.usable[0]);
      if (!this.usable[0].count) this.usable.shift();
    }
    if (time !== undefined) this.justCome(time).forEach(takeFrom);
    const missing = wanted === Infinity ? wanted : Math.max(0, wanted - this.supply);
    this.supply = missing ? 0 : this.supply - wanted;
    return missing;
  }

  recount(quantity: number, time: number): void {
    const cargo = this.shelved + total(this.justCome(time), ({ count }) => count);
    if (cargo > quantity) this.take(cargo - quantity, time);
    this.supply = Math.max(0, quantity - cargo);
  }

  private justCome(time: number): Lot[] {
    return this.coming.filter(({ reached }) => reached < time);
  }
}
