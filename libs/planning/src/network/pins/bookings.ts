import { entryOf, groupBy, sumOf } from '../../collections.js';
import type { Counts } from '../../loading/hold.js';
import type { Footprint } from '../../loading/rig.js';
import type { Catalog } from '../catalog.js';
import type { Rooms } from '../rooms.js';
import type { Arc, Lot } from '../types.js';

/** Takes the vehicles, gates and cargo of fixed trips out of a copy of the rooms. */
export class Bookings {
  readonly rooms: Rooms;
  private readonly lotsByPlace: Map<number, Lot[]>;

  constructor(
    readonly catalog: Catalog,
    { fleets, lots, arcs, linkLimits, gateRoom, storageRoom }: Rooms,
  ) {
    this.rooms = {
      arcs,
      fleets: fleets.map((room) => ({ ...room, free: room.free.slice(), fixedLeaving: room.fixedLeaving.slice() })),
      lots: lots.map((lot) => ({ ...lot })),
      linkLimits: [...linkLimits],
      gateRoom: gateRoom.slice(),
      storageRoom: storageRoom.slice(),
    };
    this.lotsByPlace = groupBy(this.rooms.lots, ({ node, unit }) => this.placeOf(node, unit));
  }

  /** A fleet's limit binds when the trip leaves, and whenever another fixed one does before it is back. */
  spareVehicles({ fleet, depart, back }: Arc): number {
    const { free, fixedLeaving } = this.rooms.fleets[fleet];
    let spare = free[depart];
    for (let period = depart + 1; period < back; period++)
      if (fixedLeaving[period]) spare = Math.min(spare, free[period]);
    return Math.max(0, spare);
  }

  linkRoom({ linkLimit }: Arc): number {
    return linkLimit < 0 ? Infinity : this.rooms.linkLimits[linkLimit];
  }

  gateRoom({ rig, head }: Arc): number {
    return rig.boxed ? this.rooms.gateRoom[head] : Infinity;
  }

  /** The least room in a node's store from one period up to another. */
  storageRoom(node: number, from: number, until: number): number {
    const first = node * this.catalog.periods;
    return Math.min(...this.rooms.storageRoom.subarray(first + from, first + until));
  }

  send(arc: Arc, { holds, vehicles }: Footprint): void {
    const { free, fixedLeaving } = this.rooms.fleets[arc.fleet];
    for (let period = arc.depart; period < arc.back; period++) free[period] -= vehicles;
    fixedLeaving[arc.depart] += vehicles;
    if (arc.linkLimit >= 0) this.rooms.linkLimits[arc.linkLimit] -= vehicles;
    if (arc.rig.boxed) this.rooms.gateRoom[arc.head] -= holds;
  }

  /** Makes cargo available at the end of an arc. */
  land({ to, arrive }: Arc, unit: number, quantity: number): void {
    const lot = { index: -1, node: to, unit, from: arrive, quantity, landed: true };
    this.rooms.lots.push(lot);
    entryOf(this.lotsByPlace, this.placeOf(to, unit), () => []).push(lot);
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
    const { storageRoom } = this.rooms;
    for (let slot = node * this.catalog.periods + from, end = slot + until - from; slot < end; slot++)
      storageRoom[slot] = Math.max(0, storageRoom[slot] - quantity);
  }

  placeOf(node: number, unit: number): number {
    return node * this.catalog.units.length + unit;
  }
}

export const unitsIn = (load: Counts) => sumOf(load, (count) => count);
