import type { Network } from '../network/network.js';
import type { Arc } from '../network/types.js';

/** The vehicles that a plan has out, against what its fleets and links allow. */
export class MotorPool {
  /** Vehicles over a limit, in all. */
  excess = 0;
  /** By fleet × periods + period. */
  readonly out: Float64Array;
  readonly leaving: Float64Array;
  readonly linkRoom: Float64Array;
  private readonly free: Float64Array;
  private readonly periods: number;

  constructor({ fleets, periods, linkLimits }: Network) {
    this.periods = periods;
    this.free = new Float64Array(fleets.length * periods);
    fleets.forEach(({ free }, fleet) => this.free.set(free, fleet * periods));
    this.out = new Float64Array(this.free.length);
    this.leaving = new Float64Array(this.free.length);
    fleets.forEach(({ fixedLeaving }, fleet) => this.leaving.set(fixedLeaving, fleet * periods));
    this.linkRoom = Float64Array.from(linkLimits);
  }

  /** How many more vehicles could leave on an arc. A fleet's limit binds in the periods in which one of them leaves. */
  spare({ fleet, depart, back, linkLimit }: Arc): number {
    const { free, out, leaving } = this;
    const first = fleet * this.periods + depart;
    let spare = free[first] - out[first];
    for (let cell = first + 1, end = first + back - depart; cell < end && spare > 0; cell++) {
      if (leaving[cell] && free[cell] - out[cell] < spare) spare = free[cell] - out[cell];
    }
    return Math.max(0, linkLimit < 0 ? spare : Math.min(spare, this.linkRoom[linkLimit]));
  }

  send({ fleet, depart, back, linkLimit }: Arc, vehicles: number): void {
    const first = fleet * this.periods + depart;
    for (let cell = first; cell < first + back - depart; cell++) {
      this.excess -= this.overdrawn(cell);
      this.out[cell] += vehicles;
      if (cell === first) this.leaving[cell] += vehicles;
      this.excess += this.overdrawn(cell);
    }
    if (linkLimit < 0) return;
    this.excess -= Math.max(0, -this.linkRoom[linkLimit]);
    this.linkRoom[linkLimit] -= vehicles;
    this.excess += Math.max(0, -this.linkRoom[linkLimit]);
  }

  private overdrawn(cell: number): number {
    return this.leaving[cell] ? Math.max(0, this.out[cell] - this.free[cell]) : 0;
  }
}
