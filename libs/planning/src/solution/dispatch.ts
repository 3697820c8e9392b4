import { type Counts, dot } from '../loading/hold.js';
import type { Cargo } from '../loading/rig.js';
import type { Departure, Lane, Shipment } from '../network/types.js';
import type { Allotment } from './allocation.js';

/** A shipment that is part of a solution. It never changes, so a list of them is a snapshot. */
export interface Booking extends Shipment {
  readonly legs: readonly PlannedDispatch[];
  readonly allotments: readonly Allotment[];
  /** Its place in the solution's list, or -1 once it has been taken out. */
  position: number;
}

/** A departure with what a solution has loaded on it. */
export class PlannedDispatch implements Departure, Cargo {
  readonly arrive: number;
  readonly load: Counts;
  readonly bookings: Booking[] = [];
  units = 0;
  kg = 0;
  m3 = 0;
  slots = 0;
  holds = 0;
  vehicles = 0;
  /** In how many kinds of unit the load differs from the previous plan's. */
  differences: number;
  /** Units for which its totals show room, but that have been found not to pack with its present load. */
  readonly misfits: number[] = [];

  constructor(
    readonly lane: Lane,
    readonly depart: number,
    readonly previous: Counts | undefined,
  ) {
    this.arrive = depart + lane.travel;
    this.load = lane.rig.stowage.kg.map(() => 0);
    this.differences = previous?.filter(Boolean).length ?? 0;
  }

  /** Changes the load, and gives it the holds and vehicles that it then takes. */
  carry(unit: number, quantity: number): void {
    const { load, lane } = this;
    const previous = this.previous ? this.previous[unit] : 0;
    this.differences -= load[unit] === previous ? 0 : 1;
    load[unit] += quantity;
    this.differences += load[unit] === previous ? 0 : 1;
    this.units += quantity;
    if (this.misfits.length) this.misfits.length = 0;
    if (!lane.rig.unitsPerHold) {
      // Summed anew, since rounding errors would build up over millions of changes.
      this.kg = dot(load, lane.rig.stowage.kg);
      this.m3 = lane.rig.stowage.holdM3 < Infinity ? dot(load, lane.rig.stowage.m3) : 0;
      this.slots = lane.rig.boxed ? dot(load, lane.rig.stowage.slots) : 0;
    }
    const { holds, vehicles } = lane.rig.footprint(load, this.units, this);
    this.holds = holds;
    this.vehicles = vehicles;
  }

  lacksAny(): boolean {
    return !!this.previous?.some((count, unit) => count > this.load[unit]);
  }

  /** How many of a unit it lacks of its previous load. */
  lacking(unit: number): number {
    return this.previous ? Math.max(0, this.previous[unit] - this.load[unit]) : 0;
  }
}
