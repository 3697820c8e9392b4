import type { Board } from '../../board/board.js';
import type { Network } from '../../network/network.js';
import { firstTwin } from '../../network/types.js';

/** The limits that cargo paths share. Each kind takes a block of row numbers, starting at the field of its name. */
export class Rows {
  readonly fleet = 0;
  readonly link: number;
  readonly gate: number;
  readonly storage: number;
  readonly lot: number;
  readonly claim: number;
  /** The room on the vehicles that have been booked for an arc. */
  readonly booking: number;
  readonly limit: Float64Array;
  /** How steeply a row's price rises with its use: ρ of the augmented Lagrangian. */
  readonly stiffness: Float64Array;
  readonly multiplier: Float64Array;
  /** multiplier + stiffness × (use − limit). Where this is positive, it is the row's price. */
  readonly pressure: Float64Array;
  /** The rows that have a limit. */
  readonly live: number[] = [];

  constructor(
    board: Board,
    /** The price that one typical load too many adds to a row. */
    private pricePerLoad: number,
    readonly unitsPerLoad: number,
  ) {
    const { network } = board;
    this.link = network.fleets.length * network.periods;
    this.gate = this.link + network.linkLimits.length;
    this.storage = this.gate + network.slotCount;
    this.lot = this.storage + network.slotCount;
    this.claim = this.lot + network.lots.length;
    this.booking = this.claim + network.claims.length;
    this.limit = new Float64Array(this.booking + network.arcs.length).fill(Infinity);
    this.stiffness = new Float64Array(this.limit.length);
    this.multiplier = new Float64Array(this.limit.length);
    this.pressure = new Float64Array(this.limit.length);
    this.limitVehicles(network);
    this.limitCargo(board);
  }

  price(row: number): number {
    return this.pressure[row] > 0 ? this.pressure[row] : 0;
  }

  prices(first: number, end: number): Float64Array {
    return this.pressure.slice(first, end).map((pressure) => Math.max(0, pressure));
  }

  /** Gives a row its limit; one unit of cargo uses about `perUnit` of it. */
  open(row: number, limit: number, perUnit: number): void {
    if (limit === Infinity || this.limit[row] < Infinity) return;
    const perLoad = perUnit > 0 ? perUnit * this.unitsPerLoad : 1;
    this.limit[row] = limit;
    const { factor, easing } = this.temperOf(row);
    const loads = Math.max(0.3, Math.abs(limit) / perLoad);
    this.stiffness[row] = (factor * this.pricePerLoad * Math.exp(-easing * Math.log(loads))) / (perLoad * perLoad);
    this.pressure[row] = -this.stiffness[row] * limit;
    this.live.push(row);
  }

  /** Lowers a row's limit, or raises it. */
  tighten(row: number, amount: number): void {
    this.limit[row] -= amount;
    this.pressure[row] += this.stiffness[row] * amount;
  }

  setMultiplier(row: number, value: number): void {
    this.pressure[row] += value - this.multiplier[row];
    this.multiplier[row] = value;
  }

  stiffen(factor: number): void {
    const { stiffness, pressure, multiplier } = this;
    this.pricePerLoad *= factor;
    for (const row of this.live) {
      stiffness[row] *= factor;
      pressure[row] = multiplier[row] + factor * (pressure[row] - multiplier[row]);
    }
  }

  /** Returns a function that puts the rows back as they are now. */
  save(): () => void {
    const arrays = [this.limit, this.stiffness, this.multiplier, this.pressure];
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

  /** How stiff a kind of row is, and by what power of its limit that eases. Found by a search over unlike cases. */
  private temperOf(row: number): { factor: number; easing: number } {
    if (row < this.gate) return { factor: 0.5, easing: 0.8 };
    if (row < this.lot) return { factor: 1.5, easing: 0.5 };
    if (row < this.claim) return { factor: 0.8, easing: 0.5 };
    return row < this.booking ? { factor: 2.3, easing: 0.8 } : { factor: 1, easing: 0.5 };
  }

  private limitVehicles({ arcs, fleets, periods, linkLimits, gateRoom }: Network): void {
    for (const { rig, fleet, depart, back, linkLimit, head } of arcs) {
      for (let period = depart; period < back; period++) {
        this.open(this.fleet + fleet * periods + period, fleets[fleet].ceiling[period], rig.usualVehicleShare);
      }
      if (linkLimit >= 0) this.open(this.link + linkLimit, linkLimits[linkLimit], rig.usualVehicleShare);
      if (rig.boxed) this.open(this.gate + head, gateRoom[head], rig.usualHoldShare);
    }
  }

  private limitCargo({ network, hubs }: Board): void {
    const { periods, slotCount, lots, sites } = network;
    const idle = new Float64Array(slotCount);
    for (const lot of lots) {
      const { node, from, quantity, landed } = lot;
      this.open(this.lot + firstTwin(lot), quantity, 1);
      for (let period = from; landed && period < periods; period++) idle[node * periods + period] += quantity;
    }
    hubs.storage.forEach((storage, slot) => {
      if (storage > 0 || idle[slot]) this.open(this.storage + slot, storage - idle[slot], 1);
    });
    for (const { yields } of sites) {
      for (const { need, items } of yields.flat().sort((a, b) => b.items - a.items)) {
        for (const claim of need.claims) this.open(this.claim + claim.index, claim.quantity, items);
      }
    }
  }
}
