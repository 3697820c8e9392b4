import { entryOf } from '#collections';
import type { Counts } from '../../loading/hold.js';
import type { Footprint } from '../../loading/rig.js';
import { arrivalOf, type Departure, type Lane } from '../types.js';
import { type Bookings, unitsIn } from './bookings.js';
import type { EarlierPlan } from './earlier-plan.js';

/** A trip that is fixed because it brings the cargo of pinned ones. */
export interface Feeder {
  departure: Departure;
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
  private readonly booked = new Map<Departure, Feeder>();
  /** By node and unit: the latest period for which no more can be brought. */
  private readonly dryUntil = new Map<number, number>();
  private readonly onTheWay = new Set<number>();

  constructor(
    private readonly bookings: Bookings,
    private readonly lanesInto: readonly (readonly Lane[])[],
    private readonly earlier: EarlierPlan,
  ) {}

  get all(): Feeder[] {
    return [...this.booked.values()].sort((a, b) => a.departure.depart - b.departure.depart);
  }

  /** The ways to get cargo, best first. The first two leave the previous plan as it was. Each returns how much it got. */
  readonly sources: ((request: Request, wanted: number) => number)[] = [
    (request, wanted) => this.drawSpare(request, wanted),
    (request, wanted) => this.bringAsPlanned(request, wanted),
    ({ node, unit, period }, wanted) => this.bookings.draw(node, unit, period, wanted),
    (request, wanted) => this.bringAnew(request, wanted),
  ];

  private drawSpare({ node, unit, period }: Omit<Request, 'pin'>, wanted: number): number {
    const used = this.earlier.usedBefore(node, unit, period, (departure) => this.unbooked(departure, unit));
    const spare = Math.max(0, this.bookings.atHand(node, unit, period) - used);
    return this.bookings.draw(node, unit, period, Math.min(wanted, spare));
  }

  private bringAsPlanned(request: Request, wanted: number): number {
    let missing = wanted;
    for (const departure of this.earlier.arrivals(request.node, request.period))
      missing -= this.carry(request, departure, Math.min(missing, this.unbooked(departure, request.unit)));
    return wanted - missing;
  }

  private bringAnew(request: Request, wanted: number): number {
    const { node, unit, period } = request;
    const place = this.bookings.placeOf(node, unit);
    if (period <= (this.dryUntil.get(place) ?? 0)) return 0;
    const price = ({ tariff, rig }: Lane) =>
      tariff.perDispatch +
      tariff.perVehicle * Math.ceil(wanted * rig.vehicleShare[unit]) +
      tariff.perHold * Math.ceil(wanted * rig.holdShare[unit]) +
      tariff.perUnit[unit] * wanted;
    const lanes = this.lanesInto[node].filter(({ rig }) => rig.carries(unit));
    let missing = wanted;
    for (const lane of lanes.sort((a, b) => price(a) - price(b))) {
      const joined = this.all.filter(({ departure }) => departure.lane === lane && arrivalOf(departure) <= period);
      for (const { departure } of joined.reverse()) missing -= this.carry(request, departure, missing);
      // What finds no cargo or no room now would find none if it left sooner.
      for (let depart = period - lane.travel, carried = 1; missing && carried; depart--) {
        depart = this.bookings.capacities.previousDeparture(lane, depart);
        missing -= carried = depart < 0 ? 0 : this.carry(request, this.earlier.departure(lane, depart), missing);
      }
    }
    if (missing) this.dryUntil.set(place, period);
    return wanted - missing;
  }

  private unbooked(departure: Departure, unit: number): number {
    return Math.max(
      0,
      (this.earlier.loads.get(departure)?.[unit] ?? 0) - (this.booked.get(departure)?.load[unit] ?? 0),
    );
  }

  /** Fills the booked vehicles up with what the previous plan had aboard, so that a pin leaves that plan as it was. */
  topUp(isNeeded: (unit: number) => boolean): void {
    for (const feeder of this.all) {
      const { departure, load } = feeder;
      this.earlier.loads.get(departure)?.forEach((count, unit) => {
        if (count <= load[unit] || !isNeeded(unit)) return;
        const limit = { ...this.limitOf(feeder), vehicles: feeder.footprint.vehicles };
        const room = departure.lane.rig.room(load, unitsIn(load), unit, limit, count - load[unit]);
        const drawn = this.drawSpare({ node: departure.lane.from, unit, period: departure.depart }, room);
        this.load(feeder, unit, drawn);
        this.bookings.land(departure, unit, drawn);
      });
    }
  }

  private carry({ pin, unit, period: neededAt }: Request, departure: Departure, wanted: number): number {
    if (wanted <= 0 || this.onTheWay.has(departure.lane.from)) return 0;
    const { bookings } = this;
    const feeder = this.booked.get(departure) ?? {
      departure,
      load: bookings.catalog.units.map(() => 0),
      footprint: { holds: 0, vehicles: 0 },
      feeds: new Set(),
    };
    const storable = Math.min(wanted, bookings.storage[departure.lane.to].least(arrivalOf(departure), neededAt));
    const room = departure.lane.rig.room(feeder.load, unitsIn(feeder.load), unit, this.limitOf(feeder), storable);
    let carried = 0;
    this.onTheWay.add(departure.lane.to);
    for (const source of this.sources)
      if (carried < room)
        carried += source({ pin, node: departure.lane.from, unit, period: departure.depart }, room - carried);
    this.onTheWay.delete(departure.lane.to);
    if (!carried) return 0;
    this.load(feeder, unit, carried);
    entryOf(this.booked, departure, () => feeder).feeds.add(pin);
    bookings.hold(departure.lane.to, arrivalOf(departure), neededAt, carried);
    return carried;
  }

  private limitOf({ departure, footprint }: Feeder): Footprint {
    const spare = (per: keyof Footprint) =>
      footprint[per] + this.bookings.capacities.spare(departure.lane, departure.depart, per);
    return { holds: spare('holds'), vehicles: spare('vehicles') };
  }

  private load(feeder: Feeder, unit: number, count: number): void {
    const { departure, load, footprint: before } = feeder;
    load[unit] += count;
    const after = (feeder.footprint = departure.lane.rig.footprint(load, unitsIn(load)));
    this.bookings.capacities.take(departure.lane, departure.depart, {
      holds: after.holds - before.holds,
      vehicles: after.vehicles - before.vehicles,
    });
  }
}
