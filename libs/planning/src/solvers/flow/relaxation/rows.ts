import { endCell, firstCell, type TimeSpaceNetwork } from '../time-space.js';
import { firstTwin } from '../../../network/types.js';

/** The penalty parameter of a kind of row, and by what power of its limit that eases. */
interface Penalty {
  factor: number;
  easing: number;
}

// Found by a search over unlike cases.
export const PENALTIES = {
  vehicles: { factor: 0.5, easing: 0.8 },
  room: { factor: 1.5, easing: 0.5 },
  lot: { factor: 0.8, easing: 0.5 },
  claim: { factor: 2.3, easing: 0.8 },
  booking: { factor: 1, easing: 0.5 },
};

/** The limits that cargo paths share. Each kind takes a block of row numbers, starting at the field of its name. */
export class Rows {
  /** The cells of the resources come first, under their own numbers. */
  readonly storage: number;
  readonly lot: number;
  readonly claim: number;
  /** The room on the vehicles that have been booked for an arc. */
  readonly booking: number;
  readonly limit: Float64Array;
  /** How steeply a row's price rises with its use: ρ of the augmented Lagrangian. */
  readonly penalty: Float64Array;
  readonly multiplier: Float64Array;
  /** multiplier + penalty × (use − limit). Where this is positive, it is the row's price. */
  readonly pressure: Float64Array;
  /** The rows that have a limit. */
  readonly live: number[] = [];

  constructor(
    network: TimeSpaceNetwork,
    /** The price that one typical load too many adds to a row. */
    private pricePerLoad: number,
    readonly unitsPerLoad: number,
  ) {
    this.storage = network.capacity.length;
    this.lot = this.storage + network.slotCount;
    this.claim = this.lot + network.lots.length;
    this.booking = this.claim + network.claims.length;
    this.limit = new Float64Array(this.booking + network.arcs.length).fill(Infinity);
    this.penalty = new Float64Array(this.limit.length);
    this.multiplier = new Float64Array(this.limit.length);
    this.pressure = new Float64Array(this.limit.length);
    this.limitVehicles(network);
    this.limitCargo(network);
  }

  price(row: number): number {
    return this.pressure[row] > 0 ? this.pressure[row] : 0;
  }

  prices(first: number, end: number): Float64Array {
    return this.pressure.slice(first, end).map((pressure) => Math.max(0, pressure));
  }

  /** Gives a row its limit; one unit of cargo uses about `perUnit` of it. */
  open(row: number, limit: number, perUnit: number, { factor, easing }: Penalty): void {
    if (limit === Infinity || this.limit[row] < Infinity) return;
    const perLoad = perUnit > 0 ? perUnit * this.unitsPerLoad : 1;
    this.limit[row] = limit;

    const loads = Math.max(0.3, Math.abs(limit) / perLoad);
    this.penalty[row] = (factor * this.pricePerLoad * Math.exp(-easing * Math.log(loads))) / (perLoad * perLoad);
    this.pressure[row] = -this.penalty[row] * limit;
    this.live.push(row);
  }

  /** Lowers a row's limit, or raises it. */
  tighten(row: number, amount: number): void {
    this.limit[row] -= amount;
    this.pressure[row] += this.penalty[row] * amount;
  }

  setMultiplier(row: number, value: number): void {
    this.pressure[row] += value - this.multiplier[row];
    this.multiplier[row] = value;
  }

  raisePenalty(factor: number): void {
    const { penalty, pressure, multiplier } = this;
    this.pricePerLoad *= factor;
    for (const row of this.live) {
      penalty[row] *= factor;
      pressure[row] = multiplier[row] + factor * (pressure[row] - multiplier[row]);
    }
  }

  /** Returns a function that puts the rows back as they are now. */
  save(): () => void {
    const arrays = [this.limit, this.penalty, this.multiplier, this.pressure];
    const [copies, liveCount] = [arrays.map((array) => array.slice()), this.live.length];
    return () => {
      arrays.forEach((array, position) => array.set(copies[position]));
      this.live.length = liveCount;
    };
  }

  /** Moves each multiplier part of the way to its row's price. */
  updateMultipliers(step: number): void {
    const { multiplier, pressure } = this;
    for (const row of this.live) {
      const change = step * (Math.max(0, pressure[row]) - multiplier[row]);
      multiplier[row] += change;
      pressure[row] += change;
    }
  }

  private limitVehicles({ arcs, ceiling }: TimeSpaceNetwork): void {
    for (const arc of arcs) {
      for (const use of arc.uses) {
        const [share, penalty] = use.perHold
          ? [arc.rig.usualHoldShare, PENALTIES.room]
          : [arc.rig.usualVehicleShare, PENALTIES.vehicles];
        for (let cell = firstCell(use, arc); cell < endCell(use, arc); cell++)
          this.open(cell, ceiling[cell], share, penalty);
      }
    }
  }

  private limitCargo(network: TimeSpaceNetwork): void {
    const { periods, slotCount, lots, sites } = network;
    const idle = new Float64Array(slotCount);
    for (const lot of lots) {
      const { node, from, quantity, landed } = lot;
      this.open(this.lot + firstTwin(lot), quantity, 1, PENALTIES.lot);
      for (let period = from; landed && period < periods; period++) idle[node * periods + period] += quantity;
    }
    network.storageRoom.forEach((storage, slot) => {
      if (storage > 0 || idle[slot]) this.open(this.storage + slot, storage - idle[slot], 1, PENALTIES.room);
    });
    for (const { yields } of sites) {
      for (const { need, items } of yields.flat().sort((a, b) => b.items - a.items)) {
        for (const claim of need.claims) this.open(this.claim + claim.index, claim.quantity, items, PENALTIES.claim);
      }
    }
  }
}
