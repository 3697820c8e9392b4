import { entryOf } from '#collections';
import type { Counts } from '../loading/hold.js';
import type { Network } from '../network/network.js';
import { drawOn, type Lot } from '../network/types.js';

/** Units that have all come the same way. */
export interface Parcel<Leg> {
  lot: Lot;
  legs: Leg[];
  quantity: number;
}

/** What lies at the nodes while a plan's cargo is followed in order of time. */
export class Shelves<Leg> {
  private readonly lotLeft: Float64Array;
  private readonly byPlace = new Map<number, (Parcel<Leg> & { from: number })[]>();

  constructor(private readonly network: Network) {
    this.lotLeft = Float64Array.from(network.lots, ({ quantity }) => quantity);
  }

  put({ lot, legs, quantity }: Parcel<Leg>, node: number, from: number): void {
    entryOf(this.byPlace, node * this.network.unitCount + lot.unit, () => []).push({ lot, legs, quantity, from });
  }

  /** As much of a load as is there. */
  take(node: number, period: number, counts: Counts): Parcel<Leg>[] {
    const taken: Parcel<Leg>[] = [];
    for (let unit = 0; unit < counts.length; unit++) {
      if (!(counts[unit] > 0)) continue;
      // Cargo that comes anyway goes first, so that a trip which it makes needless falls away.
      let wanted = this.draw(taken, node, unit, period, counts[unit], true);
      const shelf = this.byPlace.get(node * this.network.unitCount + unit) ?? [];
      for (const parcel of shelf) {
        const quantity = parcel.from <= period ? Math.min(wanted, parcel.quantity) : 0;
        if (quantity) taken.push({ lot: parcel.lot, legs: parcel.legs, quantity });
        parcel.quantity -= quantity;
        wanted -= quantity;
      }
      while (shelf[0]?.quantity === 0) shelf.shift();
      this.draw(taken, node, unit, period, wanted, false);
    }
    return taken;
  }

  /** Returns how many of the wanted units the lots do not have. */
  private draw(
    taken: Parcel<Leg>[],
    node: number,
    unit: number,
    period: number,
    wanted: number,
    landed: boolean,
  ): number {
    for (const lot of this.network.lotsAt(node, unit)) {
      const quantity = lot.landed === landed && lot.from <= period ? Math.min(wanted, this.lotLeft[lot.index]) : 0;
      if (quantity) taken.push({ lot, legs: [], quantity });
      drawOn(this.lotLeft, lot, quantity);
      wanted -= quantity;
    }
    return wanted;
  }
}
