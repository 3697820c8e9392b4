import { range } from '../../collections.js';
import type { Bundle } from './bundle.js';
import { Quote, type Yard } from './yard.js';

export const LONGEST_CHAIN = 7;

/** A move under trial: one bundle put on some legs and taken off others. Their vehicles are booked as it grows. */
export class Chain {
  length = 0;
  /** What it costs on the legs themselves. */
  legPrice = 0;
  /** Each leg with its sign, and the holds and vehicles that it had before. */
  private readonly links = range(LONGEST_CHAIN).map(() => new Quote());
  private readonly packed = new Quote();
  /** The bundle's comings and goings, sorted: (place × periods + period) × 2, plus 1 where it comes. */
  private readonly visits = new Int32Array(2 * LONGEST_CHAIN);
  private readonly mixMatters: Uint8Array;

  constructor(
    private readonly yard: Yard,
    private readonly bundle: Bundle,
  ) {
    this.mixMatters = Uint8Array.from(yard.legs.ways, ({ arc }) => Number(arc?.rig.unitsPerHold === 0));
  }

  has(leg: number): boolean {
    for (let link = 0; link < this.length; link++) if (this.links[link].leg === leg) return true;
    return false;
  }

  extend(quote: Quote): void {
    const { legs } = this.yard;
    const link = this.links[this.length++];
    link.leg = quote.leg;
    link.sign = quote.sign;
    link.holds = legs.holds[quote.leg];
    link.vehicles = legs.vehicles[quote.leg];
    this.legPrice += quote.price;
    this.yard.resize(quote);
  }

  drop(): void {
    while (this.length) this.yard.resize(this.links[--this.length]);
    this.legPrice = 0;
  }

  /** Prices the move in full, and makes it if that is below the limit. */
  makeIfBelow(limit: number): boolean {
    const { yard } = this;
    const atPlaces = this.placePrice();
    if (this.legPrice + atPlaces >= limit) return false;
    if (!this.pack() || this.legPrice + atPlaces >= limit) return false;
    const { kinds, counts, size } = this.bundle;
    for (let link = 0; link < this.length; link++) {
      const { leg, sign } = this.links[link];
      for (let entry = 0; entry < size; entry++) yard.carry(leg, kinds[entry], sign * counts[entry]);
    }
    yard.margins.settle();
    this.length = this.legPrice = 0;
    return true;
  }

  /** A quote goes by shares of a hold. Where the mix matters, the real packing may take more. */
  private pack(): boolean {
    const { yard, packed } = this;
    const { kinds, counts, size, units } = this.bundle;
    for (let link = 0; link < this.length; link++) {
      const { leg, sign } = this.links[link];
      const arc = this.mixMatters[leg] ? yard.legs.ways[leg].arc : undefined;
      if (!arc) continue;
      const load = yard.legs.loadOf(leg);
      for (let entry = 0; entry < size; entry++) load[kinds[entry]] += sign * counts[entry];
      Object.assign(packed, arc.rig.footprint(load, yard.legs.units[leg] + sign * units), { leg, price: 0 });
      if (packed.holds === yard.legs.holds[leg] && packed.vehicles === yard.legs.vehicles[leg]) continue;
      if (packed.vehicles > yard.legs.mostVehicles[leg]) return false;
      yard.priceSize(packed);
      yard.resize(packed);
      this.legPrice += packed.price;
    }
    return true;
  }

  private placePrice(): number {
    const { visits } = this;
    const { from, to, depart, arrive } = this.yard.legs;
    const { periods } = this.yard.guide.network;
    let count = 0;
    for (let link = 0; link < this.length; link++) {
      const { leg, sign } = this.links[link];
      const comes = sign > 0 ? 1 : 0;
      this.insertVisit(count++, 2 * (from[leg] * periods + depart[leg]) + 1 - comes);
      this.insertVisit(count++, 2 * (to[leg] * periods + arrive[leg]) + comes);
    }
    let price = 0;
    for (let first = 0, end = 0; first < count; first = end) {
      const place = ((visits[first] >> 1) / periods) | 0;
      while (end < count && visits[end] >> 1 < (place + 1) * periods) end++;
      price += this.visitsPrice(place, first, end);
    }
    return price;
  }

  private insertVisit(position: number, visit: number): void {
    const { visits } = this;
    for (; position && visits[position - 1] > visit; position--) visits[position] = visits[position - 1];
    visits[position] = visit;
  }

  private visitsPrice(place: number, firstVisit: number, endVisit: number): number {
    const { visits } = this;
    const { kinds, counts, size } = this.bundle;
    const { gauges, places } = this.yard;
    let price = 0;
    for (const { per, gaugeAt, end, spills } of places.all[place].series) {
      const start = place * gaugeAt.length;
      let each = 0;
      for (let entry = 0; entry < size; entry++) each += per[kinds[entry]] * counts[entry];
      for (let visit = firstVisit, change = 0; each !== 0 && visit < endVisit; visit++) {
        change += visits[visit] & 1 ? each : -each;
        if (change === 0) continue;
        const from = gaugeAt[(visits[visit] >> 1) - start];
        const until = visit + 1 < endVisit ? gaugeAt[(visits[visit + 1] >> 1) - start] : end;
        price += spills ? gauges.trickle(from, until, change) : gauges.priceOf(from, until, change);
        if (spills) change = gauges.passedOn;
      }
    }
    return price;
  }
}
