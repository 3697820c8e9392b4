import { entryOf, groupBy, sumOf } from '#collections';
import type { Counts } from '../../loading/hold.js';
import type { Capacities } from '../capacities.js';
import type { Catalog } from '../catalog.js';
import type { Stock } from '../stock.js';
import type { Timeline } from '../timeline.js';
import { arrivalOf, type Departure, type Lot } from '../types.js';

/** What a plan may still use. */
export interface Means extends Stock {
  capacities: Capacities;
}

/** Takes the resources and the cargo of fixed trips out of a copy of the means. */
export class Bookings implements Means {
  readonly capacities: Capacities;
  readonly lots: Lot[];
  readonly storage: Timeline[];
  private readonly lotsByPlace: Map<number, Lot[]>;

  constructor(
    readonly catalog: Catalog,
    { capacities, lots, storage }: Means,
  ) {
    this.capacities = capacities.copy();
    this.lots = lots.map((lot) => ({ ...lot }));
    this.storage = storage.map((room) => room.copy());
    this.lotsByPlace = groupBy(this.lots, ({ node, unit }) => this.placeOf(node, unit));
  }

  /** Makes cargo available where a departure arrives. */
  land(departure: Departure, unit: number, quantity: number): void {
    const lot = { index: -1, node: departure.lane.to, unit, from: arrivalOf(departure), quantity, landed: true };
    this.lots.push(lot);
    entryOf(this.lotsByPlace, this.placeOf(lot.node, unit), () => []).push(lot);
  }

  atHand(node: number, unit: number, period: number): number {
    return sumOf(this.lotsByPlace.get(this.placeOf(node, unit)) ?? [], (lot) =>
      lot.from <= period ? lot.quantity : 0,
    );
  }

  /** Sets units aside for a departure, and returns how many there were. The latest to come are of least other use. */
  draw(node: number, unit: number, period: number, wanted: number): number {
    const lots = (this.lotsByPlace.get(this.placeOf(node, unit)) ?? []).filter(({ from }) => from <= period);
    let missing = wanted;
    for (const lot of lots.sort((a, b) => Number(b.landed) - Number(a.landed) || b.from - a.from)) {
      const taken = Math.min(missing, lot.quantity);
      lot.quantity -= taken;
      missing -= taken;
      if (lot.landed) this.hold(node, lot.from, period, taken);
    }
    return wanted - missing;
  }

  hold(node: number, from: number, until: number, quantity: number): void {
    this.storage[node].add(from, until, -quantity);
    this.storage[node].raiseToZero();
  }

  placeOf(node: number, unit: number): number {
    return node * this.catalog.units.length + unit;
  }
}

export const unitsIn = (load: Counts) => sumOf(load, (count) => count);
