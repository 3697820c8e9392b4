import { range } from '#collections';
import type { Bundle } from './bundle.js';
import { LegChange, type FlowSolution } from './flow-solution.js';

export const LONGEST_MOVE = 7;

/** A move under trial: one bundle put on some legs and taken off others. Their vehicles are booked as it grows. */
export class Move {
  length = 0;
  /** What it costs on the legs themselves. */
  legPrice = 0;
  /** Each leg with its sign, and the holds and vehicles that it had before. */
  private readonly links = range(LONGEST_MOVE).map(() => new LegChange());
  private readonly packed = new LegChange();
  /** The bundle's comings and goings, sorted: (point × periods + period) × 2, plus 1 where it comes. */
  private readonly visits = new Int32Array(2 * LONGEST_MOVE);
  private readonly mixMatters: Uint8Array;

  constructor(
    private readonly state: FlowSolution,
    private readonly bundle: Bundle,
  ) {
    this.mixMatters = Uint8Array.from(state.legs.ways, ({ arc }) => Number(arc?.rig.unitsPerHold === 0));
  }

  has(leg: number): boolean {
    for (let link = 0; link < this.length; link++) if (this.links[link].leg === leg) return true;
    return false;
  }

  extend(quote: LegChange): void {
    const { legs } = this.state;
    const link = this.links[this.length++];
    link.leg = quote.leg;
    link.sign = quote.sign;
    link.holds = legs.holds[quote.leg];
    link.vehicles = legs.vehicles[quote.leg];
    this.legPrice += quote.price;
    this.state.resize(quote);
  }

  drop(): void {
    while (this.length) this.state.resize(this.links[--this.length]);
    this.legPrice = 0;
  }

  /** Prices the move in full, and makes it if that is below the limit. */
  makeIfBelow(limit: number): boolean {
    const { state } = this;
    const atPoints = this.pointPrice();
    if (this.legPrice + atPoints >= limit) return false;
    if (!this.pack() || this.legPrice + atPoints >= limit) return false;
    const { kinds, counts, size } = this.bundle;
    for (let link = 0; link < this.length; link++) {
      const { leg, sign } = this.links[link];
      for (let entry = 0; entry < size; entry++) state.carry(leg, kinds[entry], sign * counts[entry]);
    }
    state.margins.settle();
    this.length = this.legPrice = 0;
    return true;
  }

  /** A quote goes by shares of a hold. Where the mix matters, the real packing may take more. */
  private pack(): boolean {
    const { state, packed } = this;
    const { kinds, counts, size, units } = this.bundle;
    for (let link = 0; link < this.length; link++) {
      const { leg, sign } = this.links[link];
      const arc = this.mixMatters[leg] ? state.legs.ways[leg].arc : undefined;
      if (!arc) continue;
      const load = state.legs.loadOf(leg);
      for (let entry = 0; entry < size; entry++) load[kinds[entry]] += sign * counts[entry];
      Object.assign(packed, arc.rig.footprint(load, state.legs.units[leg] + sign * units), { leg, price: 0 });
      if (packed.holds === state.legs.holds[leg] && packed.vehicles === state.legs.vehicles[leg]) continue;
      if (packed.vehicles > state.legs.mostVehicles[leg]) return false;
      state.priceSize(packed);
      state.resize(packed);
      this.legPrice += packed.price;
    }
    return true;
  }

  private pointPrice(): number {
    const { visits } = this;
    const { from, to, depart, arrive } = this.state.legs;
    const { periods } = this.state.costs.network;
    let count = 0;
    for (let link = 0; link < this.length; link++) {
      const { leg, sign } = this.links[link];
      const comes = sign > 0 ? 1 : 0;
      this.insertVisit(count++, 2 * (from[leg] * periods + depart[leg]) + 1 - comes);
      this.insertVisit(count++, 2 * (to[leg] * periods + arrive[leg]) + comes);
    }
    let price = 0;
    for (let first = 0, end = 0; first < count; first = end) {
      const point = ((visits[first] >> 1) / periods) | 0;
      while (end < count && visits[end] >> 1 < (point + 1) * periods) end++;
      price += this.visitsPrice(point, first, end);
    }
    return price;
  }

  private insertVisit(position: number, visit: number): void {
    const { visits } = this;
    for (; position && visits[position - 1] > visit; position--) visits[position] = visits[position - 1];
    visits[position] = visit;
  }

  private visitsPrice(point: number, firstVisit: number, endVisit: number): number {
    const { visits } = this;
    const { kinds, counts, size } = this.bundle;
    const { balances, points } = this.state;
    let price = 0;
    for (const { per, balanceAt, end, spills } of points.all[point].series) {
      const start = point * balanceAt.length;
      let each = 0;
      for (let entry = 0; entry < size; entry++) each += per[kinds[entry]] * counts[entry];
      for (let visit = firstVisit, change = 0; each !== 0 && visit < endVisit; visit++) {
        change += visits[visit] & 1 ? each : -each;
        if (change === 0) continue;
        const from = balanceAt[(visits[visit] >> 1) - start];
        const until = visit + 1 < endVisit ? balanceAt[(visits[visit + 1] >> 1) - start] : end;
        price += spills ? balances.priceOfCapped(from, until, change) : balances.priceOf(from, until, change);
        if (spills) change = balances.passedOn;
      }
    }
    return price;
  }
}
