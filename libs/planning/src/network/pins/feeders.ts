import { entryOf } from '../../collections.js';
import type { Counts } from '../../loading/hold.js';
import type { Footprint } from '../../loading/rig.js';
import type { Arc } from '../types.js';
import { type Bookings, unitsIn } from './bookings.js';
import type { EarlierPlan } from './earlier-plan.js';

/** A trip that is fixed because it brings the cargo of pinned ones. */
export interface Feeder {
  arc: Arc;
  load: Counts;
  footprint: Footprint;
  feeds: Set<string>;
}

/** Units that must be at a node by a period, for a pin. */
export interface Request {
  pin: string;
  node: number;
  unit: number;
  period: number;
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
    private readonly earlier: EarlierPlan,
  ) {}

  get all(): Feeder[] {
    return [...this.booked.values()].sort((a, b) => a.arc.depart - b.arc.depart);
  }

  /** The ways to get cargo, best first. The first two leave the previous plan as it was. Each returns how much it got. */
  readonly sources: ((request: Request, wanted: number) => number)[] = [
    (request, wanted) => this.drawSpare(request, wanted),
    (request, wanted) => this.bringAsPlanned(request, wanted),
    ({ node, unit, period }, wanted) => this.bookings.draw(node, unit, period, wanted),
    (request, wanted) => this.bringAnew(request, wanted),
  ];

  private drawSpare({ node, unit, period }: Omit<Request, 'pin'>, wanted: number): number {
    const used = this.earlier.usedBefore(node, unit, period, (arc) => this.unbooked(arc, unit));
    const spare = Math.max(0, this.bookings.atHand(node, unit, period) - used);
    return this.bookings.draw(node, unit, period, Math.min(wanted, spare));
  }

  private bringAsPlanned(request: Request, wanted: number): number {
    let missing = wanted;
    for (const arc of this.earlier.arrivals(request.node, request.period))
      missing -= this.carry(request, arc, Math.min(missing, this.unbooked(arc, request.unit)));
    return wanted - missing;
  }

  private bringAnew(request: Request, wanted: number): number {
    const { node, unit, period } = request;
    const place = this.bookings.placeOf(node, unit);
    if (period <= (this.dryUntil.get(place) ?? 0)) return 0;
    const fare = ({ tariff, rig }: Arc) =>
      tariff.perDispatch +
      tariff.perVehicle * Math.ceil(wanted * rig.vehicleShare[unit]) +
      tariff.perHold * Math.ceil(wanted * rig.holdShare[unit]) +
      tariff.perUnit[unit] * wanted;
    const arcs = this.arcsInto(node).filter(({ arrive, rig }) => arrive <= period && rig.carries(unit));
    let missing = wanted;
    for (const arc of arcs.sort((a, b) => fare(a) - fare(b) || b.arrive - a.arrive))
      missing -= this.carry(request, arc, missing);
    if (missing) this.dryUntil.set(place, period);
    return wanted - missing;
  }

  private unbooked(arc: Arc, unit: number): number {
    return Math.max(0, (this.earlier.loads.get(arc)?.[unit] ?? 0) - (this.booked.get(arc)?.load[unit] ?? 0));
  }

  /** Fills the booked vehicles up with what the previous plan had aboard, so that a pin leaves that plan as it was. */
  topUp(isNeeded: (unit: number) => boolean): void {
    for (const feeder of this.all) {
      const { arc, load } = feeder;
      this.earlier.loads.get(arc)?.forEach((count, unit) => {
        if (count <= load[unit] || !isNeeded(unit)) return;
        const limit = { ...this.limitOf(feeder), vehicles: feeder.footprint.vehicles };
        const room = arc.rig.room(load, unitsIn(load), unit, limit, count - load[unit]);
        const drawn = this.drawSpare({ node: arc.from, unit, period: arc.depart }, room);
        this.load(feeder, unit, drawn);
        this.bookings.land(arc, unit, drawn);
      });
    }
  }

  private carry({ pin, unit, period: neededAt }: Request, arc: Arc, wanted: number): number {
    if (wanted <= 0 || this.onTheWay.has(arc.from)) return 0;
    const { bookings } = this;
    const feeder = this.booked.get(arc) ?? {
      arc,
      load: bookings.catalog.units.map(() => 0),
      footprint: { holds: 0, vehicles: 0 },
      feeds: new Set(),
    };
    const storable = Math.min(wanted, bookings.storageRoom(arc.to, arc.arrive, neededAt));
    const room = arc.rig.room(feeder.load, unitsIn(feeder.load), unit, this.limitOf(feeder), storable);
    let carried = 0;
    this.onTheWay.add(arc.to);
    for (const source of this.sources)
      if (carried < room) carried += source({ pin, node: arc.from, unit, period: arc.depart }, room - carried);
    this.onTheWay.delete(arc.to);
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
