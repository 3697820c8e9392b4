import type { Link } from '#domain';
import type { Counts } from '../../loading/hold.js';
import type { PinnedLeg, Requirement } from '../../network/pins/pinned-legs.js';
import type { Position } from '../../network/positions.js';
import { NEVER } from '../../network/timeline.js';
import type { Departure, Lot } from '../../network/types.js';
import { marginLost } from '../../objective/margin.js';
import type { Allotment } from '../../solution/allocation.js';
import type { TripHandle } from './trip.js';

export interface Size {
  units: number;
  kg: number;
  m3: number;
  slots: number;
}

/** Storage that is taken from one period up to another; or given back, where the quantity is negative. */
export interface Holding {
  node: number;
  from: number;
  until: number;
  quantity: number;
}

/** Units on their way from a lot, on dispatches and on trips, to claims or to a pinned dispatch. */
export interface Consignment {
  readonly lot: Lot;
  readonly size: Size;
  readonly legs: readonly (Departure | TripHandle)[];
  readonly node: number;
  /** When it is delivered; 0 where it comes on a trip, whose times then decide. */
  readonly at: number;
  readonly allotments: readonly Allotment[];
  readonly requirement: Requirement | undefined;
  readonly holdings: readonly Holding[];
  /** Its place in the solution's list, or -1 while it is not part of it. */
  position: number;
}

export const isTrip = (leg: Departure | TripHandle): leg is TripHandle => 'trip' in leg;

/** The period in which a consignment gets to its node. */
export function deliveryOf(consignment: Consignment): number {
  const leg = consignment.legs.at(-1);
  const trip = leg && isTrip(leg) ? leg.trip : undefined;
  const drops = (stop: Stop) =>
    stop.node === consignment.node && stop.drops.some((one) => one.consignment === consignment);
  return trip ? trip.arrive[trip.stops.findIndex(drops)] : consignment.at;
}

/** The pickup or the drop of a consignment, with the periods in which the vehicle may leave or arrive with it. */
export interface Handling {
  readonly consignment: Consignment;
  readonly from: number;
  readonly until: number;
  /** Whether it comes off a fixed leg or goes on to a pinned one, and so is not moved here. */
  readonly staysAboard: boolean;
  /** Whether this drop delivers it. */
  readonly delivers: boolean;
}

/** What has been settled about a stop before the search. */
export interface Fixed {
  /** The departed leg that ends here. */
  position?: Position;
  /** What that leg, or a pinned one, brings. */
  brings?: Size & { load: Counts; lots: Lot[] };
  /** The pinned leg that starts here. */
  pin?: PinnedLeg & Size;
}

/** How the previous plan left a stop. */
export interface Planned {
  depart: number;
  link?: Link;
}

const NONE: readonly Handling[] = [];

/** A call at a node. It never changes, and has no times: those follow from the trip. */
export class Stop implements Size {
  earliestArrival = 0;
  latestArrival = NEVER;
  earliestDeparture = 0;
  latestDeparture = NEVER;
  /** The last period in which nothing that it delivers is late, and the items that it delivers times their priorities. */
  due = NEVER;
  urgency = 0;
  /** The last period in which nothing that it delivers loses margin. */
  aim = NEVER;
  loads = false;
  unloads = false;
  /** The units that it drops, and those of them that go on to a pinned leg. */
  dropped = 0;
  toPin = 0;
  /** What it adds to the load. */
  units = 0;
  kg = 0;
  m3 = 0;
  slots = 0;

  constructor(
    readonly node: number,
    readonly drops = NONE,
    readonly pickups = NONE,
    readonly fixed?: Fixed,
    readonly planned?: Planned,
  ) {
    for (const { consignment, from, until, staysAboard, delivers } of drops) {
      this.add(consignment.size, -1);
      this.dropped += consignment.size.units;
      if (staysAboard) this.toPin += consignment.size.units;
      else this.unloads = true;
      if (from > this.earliestArrival) this.earliestArrival = from;
      if (until < this.latestArrival) this.latestArrival = until;
      if (!delivers) continue;
      for (const { claim, items } of consignment.allotments) {
        if (claim.due < this.due) this.due = Math.max(0, claim.due);
        if (claim.aim < claim.due && claim.aim < this.aim) this.aim = claim.aim;
        this.urgency += items * claim.priority;
      }
    }
    for (const { consignment, from, until, staysAboard } of pickups) {
      if (staysAboard) continue;
      this.add(consignment.size, 1);
      this.loads = true;
      if (from > this.earliestDeparture) this.earliestDeparture = from;
      if (until < this.latestDeparture) this.latestDeparture = until;
    }
  }

  get isIdle(): boolean {
    return !this.drops.length && !this.pickups.length && !this.fixed;
  }

  with(drops: readonly Handling[], pickups: readonly Handling[]): Stop {
    return new Stop(this.node, drops, pickups, this.fixed, this.planned);
  }

  /** The periods by which its deliveries are late, times their items and priorities. */
  latenessAt(period: number): number {
    let lateness = 0;
    for (const { consignment, delivers } of this.drops) {
      if (!delivers) continue;
      for (const { claim, items } of consignment.allotments)
        if (period > claim.due) lateness += items * claim.priority * (period - Math.max(0, claim.due));
    }
    return lateness;
  }

  /** The same for the margin that they lose. */
  marginLostAt(period: number): number {
    let lost = 0;
    for (const { consignment, delivers } of this.drops)
      if (delivers) lost += marginLost(consignment.allotments, period);
    return lost;
  }

  private add({ units, kg, m3, slots }: Size, sign: number): void {
    this.units += sign * units;
    this.kg += sign * kg;
    this.m3 += sign * m3;
    this.slots += sign * slots;
  }
}

/** Makes one of two stops in a row at one node. */
export function merged(first: Stop, second: Stop): Stop {
  const fixed = (first.fixed ?? second.fixed) && { ...first.fixed, ...second.fixed };
  const [drops, pickups] = [first.drops.concat(second.drops), first.pickups.concat(second.pickups)];
  return new Stop(first.node, drops, pickups, fixed, first.planned);
}

/**
 * Rule 10 keeps aboard what is unloaded and loaded again. So a vehicle cannot leave units for others, and take units
 * of that kind which only come after it has arrived. `earlier` is the trip of the drops, if that is another.
 */
export function swapsUnits({ drops }: Stop, { pickups }: Stop, arrive: number, earlier?: TripHandle): boolean {
  for (const pickup of pickups) {
    if (pickup.from <= arrive || pickup.staysAboard || (earlier && pickup.consignment.legs.includes(earlier))) continue;
    const { lot } = pickup.consignment;
    const has = (list: readonly Handling[], consignment: Consignment) =>
      list.some((one) => one.consignment === consignment && !one.staysAboard);
    const isForOthers = ({ consignment, staysAboard }: Handling) =>
      consignment.lot.unit === lot.unit && !staysAboard && !has(pickups, consignment);
    if (drops.some(isForOthers)) return true;
  }
  return false;
}
