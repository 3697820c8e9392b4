import { entryOf } from '../../collections.js';
import type { Counts } from '../../loading/hold.js';
import type { Footprint } from '../../loading/rig.js';
import type { Arc } from '../types.js';
import { type Bookings, unitsIn } from './bookings.js';

/** A trip that is fixed because it brings the cargo of pinned ones. */
export interface Feeder {
  arc: Arc;
  load: Counts;
  footprint: Footprint;
  feeds: Set<string>;
}

/** Books the trips that bring a pinned dispatch its cargo: those of the previous plan if they can run, else new ones. */
export class Feeders {
  private readonly booked = new Map<Arc, Feeder>();
  /** By node and unit: the latest period for which no more can be brought. */
  private readonly dryUntil = new Map<number, number>();
  private readonly onTheWay = new Set<number>();

  constructor(
    private readonly bookings: Bookings,
    private readonly arcsInto: (node: number) => readonly Arc[],
    private readonly planned: ReadonlyMap<Arc, Counts>,
  ) {}

  get all(): Feeder[] {
    return [...this.booked.values()].sort((a, b) => a.arc.depart - b.arc.depart);
  }

  /** Has units brought to a node by a period, and returns how many that is. */
  bring(pin: string, node: number, unit: number, period: number, wanted: number): number {
    const place = this.bookings.placeOf(node, unit);
    if (!wanted || period <= (this.dryUntil.get(place) ?? 0) || this.onTheWay.has(node)) return 0;
    this.onTheWay.add(node);
    const plannedOn = (arc: Arc) => (this.planned.get(arc)?.[unit] ?? 0) - (this.booked.get(arc)?.load[unit] ?? 0);
    const fare = ({ tariff, rig }: Arc) =>
      tariff.perDispatch +
      tariff.perVehicle * Math.ceil(wanted * rig.vehicleShare[unit]) +
      tariff.perHold * Math.ceil(wanted * rig.holdShare[unit]) +
      tariff.perUnit[unit] * wanted;
    const arcs = this.arcsInto(node)
      .filter(({ arrive, rig }) => arrive <= period && rig.carries(unit))
      .sort((a, b) => fare(a) - fare(b) || b.arrive - a.arrive);
    let missing = wanted;
    for (const arc of arcs.filter(plannedOn).sort((a, b) => b.arrive - a.arrive))
      missing -= this.carry(pin, arc, unit, period, Math.min(missing, plannedOn(arc)));
    for (const arc of arcs) missing -= this.carry(pin, arc, unit, period, missing);
    this.onTheWay.delete(node);
    if (missing) this.dryUntil.set(place, period);
    return wanted - missing;
  }

  /** Fills the booked vehicles up with what the previous plan had aboard, so that a pin leaves that plan as it was. */
  topUp(isNeeded: (unit: number) => boolean): void {
    for (const feeder of this.all) {
      const { arc, load } = feeder;
      this.planned.get(arc)?.forEach((count, unit) => {
        if (count <= load[unit] || !isNeeded(unit)) return;
        const limit = { ...this.limitOf(feeder), vehicles: feeder.footprint.vehicles };
        const room = arc.rig.room(load, unitsIn(load), unit, limit, count - load[unit]);
        const drawn = this.bookings.draw(arc.from, unit, arc.depart, room);
        this.load(feeder, unit, drawn);
        this.bookings.land(arc, unit, drawn);
      });
    }
  }

  private carry(pin: string, arc: Arc, unit: number, neededAt: number, wanted: number): number {
    if (wanted <= 0) return 0;
    const { bookings } = this;
    const feeder = this.booked.get(arc) ?? {
      arc,
      load: bookings.catalog.units.map(() => 0),
      footprint: { holds: 0, vehicles: 0 },
      feeds: new Set(),
    };
    const storable = Math.min(wanted, bookings.storageRoom(arc.to, arc.arrive, neededAt));
    const room = arc.rig.room(feeder.load, unitsIn(feeder.load), unit, this.limitOf(feeder), storable);
    const drawn = bookings.draw(arc.from, unit, arc.depart, room);
    const carried = drawn + this.bring(pin, arc.from, unit, arc.depart, room - drawn);
    if (!carried) return 0;
    this.load(feeder, unit, carried);
    entryOf(this.booked, arc, () => feeder).feeds.add(pin);
    bookings.hold(arc.to, arc.arrive, neededAt, carried);
    return carried;
  }

  private limitOf({ arc, footprint }: Feeder): Footprint {
    const { bookings } = this;
    return {
      holds: footprint.holds + bookings.gateRoom(arc),
      vehicles: footprint.vehicles + Math.min(bookings.spareVehicles(arc), bookings.linkRoom(arc)),
    };
  }

  private load(feeder: Feeder, unit: number, count: number): void {
    const { arc, load, footprint: before } = feeder;
    load[unit] += count;
    const after = (feeder.footprint = arc.rig.footprint(load, unitsIn(load)));
    this.bookings.send(arc, { holds: after.holds - before.holds, vehicles: after.vehicles - before.vehicles });
  }
}
