import type { Counts } from '../../loading/hold.js';
import { NEVER } from '../../network/timeline.js';
import type { Departure } from '../../network/types.js';
import type { Vehicle } from '../../network/vehicles.js';
import type { Router } from './router.js';
import type { Scheduler, TripEnd } from './scheduler.js';
import type { Size, Stop } from './stop.js';

/** A trip through all its changes. */
export class TripHandle {
  /** What it is now; undefined while it is not part of the solution. */
  trip: Trip | undefined = undefined;
  id: string | undefined = undefined;
  /** The period by which a trip that has begun must end. */
  endsBy: number | undefined = undefined;
  /** Whether it has no way home. */
  isStranded = false;
  /** What the previous plan had for it, and how much a change to it counts. */
  previous: { vehicle: Vehicle; end: number; digest: number; weight: number } | undefined = undefined;
}

export interface TripDraft {
  readonly handle: TripHandle;
  readonly router: Router;
  readonly stops: readonly Stop[];
}

/** The stops of one vehicle from its base and back, or a free vehicle's next few, with their times. It never changes. */
export class Trip implements TripDraft {
  readonly handle: TripHandle;
  readonly router: Router;
  readonly stops: readonly Stop[];
  /** By stop, as the scheduler has them. */
  readonly arrive: number[];
  readonly ready: number[];
  readonly depart: number[];
  readonly prices: number[];
  readonly leftover: number[] | undefined;
  /** By stop: the last periods to arrive and to leave in that make nothing on this trip later, were there no waits. */
  readonly latestArrival: number[];
  readonly latestDeparture: number[];
  /** By stop: the weight that leaves it. */
  readonly kg: number[];
  readonly legs: Departure[][] | undefined;
  readonly cost: number;
  readonly co2Kg: number;
  readonly lateness: number;
  readonly marginLost: number;
  readonly busy: number;
  /** The drive to its first stop. */
  readonly approach: number;
  readonly isPlain: boolean;
  readonly end: TripEnd;
  /** The last departure that keeps its deadlines. */
  readonly lastStart: number;
  /** The urgency of its least urgent stop, and of all that are late or just in time. */
  readonly leastUrgency: number;
  readonly lateUrgency: number;
  /** Whether it is a round that loads only at its start. */
  readonly isOutbound: boolean;
  /** What it adds to the changes of a plan that lacks it; negative if it is as it was. */
  changes = 0;
  isInstalled = false;
  stamp = 0;
  private counts: Counts[] | undefined = undefined;

  constructor(
    draft: TripDraft,
    readonly vehicle: Vehicle,
    readonly after: TripEnd,
    readonly start: number,
    times: Scheduler,
  ) {
    const stops = (this.stops = draft.stops);
    const count = stops.length;
    this.handle = draft.handle;
    this.router = draft.router;
    const arrive = (this.arrive = times.arrive.slice(0, count));
    this.ready = times.ready.slice(0, count);
    this.depart = times.depart.slice(0, count);
    this.prices = times.prices.slice(0, count);
    this.legs = times.legs;
    this.cost = times.cost;
    this.co2Kg = times.co2Kg;
    this.lateness = times.lateness;
    this.marginLost = times.marginLost;
    this.busy = times.busy;
    this.approach = times.periods[0];
    this.isPlain = times.isPlain;
    this.end = { node: times.end.node, arrive: times.end.arrive, free: times.end.free, driven: times.end.driven };
    this.latestArrival = arrive.slice();
    this.latestDeparture = arrive.slice();
    this.kg = this.prices.slice();
    let soft = NEVER;
    let hard = NEVER;
    let leastUrgency = Infinity;
    let lateUrgency = 0;
    let isFixed = false;
    let loadsLater = false;
    for (let turn = count - 1; turn >= 0; turn--) {
      const { latestArrival, latestDeparture, due, urgency, fixed } = stops[turn];
      const leaves = fixed?.pin ? fixed.pin.depart : latestDeparture;
      this.latestDeparture[turn] = soft = Math.min(soft, leaves);
      hard = Math.min(hard, leaves);
      this.latestArrival[turn] = soft = Math.min(
        soft - times.standing[turn],
        latestArrival,
        Math.max(due, arrive[turn]),
      );
      if (turn) hard = Math.min(hard - times.standing[turn], latestArrival) - times.periods[turn];
      soft -= times.periods[turn];
      if (urgency && urgency < leastUrgency) leastUrgency = urgency;
      if (arrive[turn] >= due) lateUrgency += urgency;
      if (fixed) isFixed = true;
      if (turn && stops[turn].loads) loadsLater = true;
    }
    for (let turn = 0, kg = 0; turn < count; turn++) {
      const stop = stops[turn];
      this.kg[turn] = kg = (stop.fixed?.brings ? stop.fixed.brings.kg : kg) + stop.kg;
    }
    this.isOutbound = vehicle.returns && !isFixed && !loadsLater;
    this.lastStart = hard;
    this.leastUrgency = leastUrgency;
    this.lateUrgency = lateUrgency;
    this.leftover = isFixed ? times.leftover.slice(0, count) : undefined;
  }

  /** Whether it ends at the base for good, so that no stop can follow. */
  get isClosed(): boolean {
    return this.vehicle.returns && !this.handle.isStranded;
  }

  /** By stop: what leaves it. */
  get loads(): Counts[] {
    return (this.counts ??= loadsOf(this));
  }

  isOverloaded(turn: number): boolean {
    return this.roomAfter(turn, { units: 1, kg: 1, m3: 1, slots: 1 }) < 0;
  }

  /** How many more units of a size could leave a stop, by totals. */
  roomAfter(turn: number, each: Size): number {
    const { router, stops } = this;
    let room = each.kg ? (router.kg - this.kg[turn]) / each.kg : Infinity;
    if (router.m3 < Infinity || router.slots < Infinity) {
      let [m3, slots] = [0, 0];
      for (let earlier = turn; earlier >= 0; earlier--) {
        const brings = stops[earlier].fixed?.brings;
        m3 += stops[earlier].m3 + (brings?.m3 ?? 0);
        slots += stops[earlier].slots + (brings?.slots ?? 0);
        if (brings) break;
      }
      room = Math.min(room, each.m3 ? (router.m3 - m3) / each.m3 : Infinity, (router.slots - slots) / each.slots);
    }
    return Math.floor(room + 1e-10);
  }
}

export function loadsOf({ stops, router }: TripDraft): Counts[] {
  let load = router.rig.noCargo.load;
  return stops.map(({ drops, pickups, fixed }) => {
    if (fixed?.pin) return fixed.pin.load;
    load = (fixed?.brings?.load ?? load).slice();
    for (const { consignment } of drops) load[consignment.lot.unit] -= consignment.size.units;
    for (const { consignment, staysAboard } of pickups)
      if (!staysAboard) load[consignment.lot.unit] += consignment.size.units;
    return load;
  });
}

/** A number that two trips share if they have the same legs with the same loads, and hardly ever otherwise. */
export function digestOf(legs: readonly { from: number; to: number; depart: number; load: Counts }[]): number {
  let digest = 0;
  const add = (figure: number) => (digest = Math.imul(digest ^ (digest >>> 15) ^ figure, 0x2c1b3c6d) + 1);
  for (const { from, to, depart, load } of legs) {
    add(from);
    add(to);
    add(depart);
    for (const count of load) add(count);
  }
  return digest;
}

/** A vehicle's trips, with what each allows the ones before it. */
export class Route {
  /** By trip: the last start that makes nothing later, and that keeps all deadlines; and the urgency that a delay hits. */
  readonly latestStart: number[];
  readonly lastStart: number[];
  readonly lateUrgency: number[];
  readonly isPlain: boolean;

  constructor(
    readonly trips: readonly Trip[],
    horizon: number,
  ) {
    this.latestStart = trips.map(() => 0);
    this.lastStart = this.latestStart.slice();
    this.lateUrgency = this.latestStart.slice();
    let soft = horizon - 1;
    let hard = soft;
    let urgency = 0;
    let isPlain = true;
    for (let turn = trips.length - 1; turn >= 0; turn--) {
      const trip = trips[turn];
      // Putting off a trip that is as it was would be a change.
      const own = trip.changes < 0 ? trip.depart[0] : trip.latestDeparture[0];
      const gap = trip.approach && trip.approach + trip.vehicle.standing;
      this.latestStart[turn] = soft = Math.min(own, soft - trip.busy) - gap;
      this.lastStart[turn] = hard = Math.min(trip.lastStart, hard - trip.busy) - gap;
      this.lateUrgency[turn] = urgency += trip.lateUrgency;
      soft -= trip.vehicle.standing;
      if (trip.stops[0].loads && !gap) hard -= trip.vehicle.standing;
      isPlain &&= trip.isPlain;
    }
    this.isPlain = isPlain;
  }
}
