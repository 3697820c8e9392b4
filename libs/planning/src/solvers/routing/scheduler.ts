import type { Capacities } from '../../network/capacities.js';
import { type Driven, drivenAfter } from '../../network/driving-days.js';
import type { Network } from '../../network/network.js';
import { NEVER, type Timeline } from '../../network/timeline.js';
import { arrivalOf, type Departure } from '../../network/types.js';
import type { Vehicle } from '../../network/vehicles.js';
import { Drive } from './drive.js';
import type { Router } from './router.js';
import type { Stop } from './stop.js';

/** Where a trip leaves its vehicle: when it arrives there, and when it has unloaded. */
export interface TripEnd {
  node: number;
  arrive: number;
  free: number;
  driven: Driven | undefined;
}

export const atBase = ({ base }: Vehicle): TripEnd => ({ node: base, arrive: -NEVER, free: 0, driven: undefined });

/** A pickup and a drop that are tried on a trip without being part of its stops. */
class TrialRide {
  pickup = -1;
  drop = -1;
  /** The first period to leave with it, and to arrive. */
  release = 0;
  earliest = 0;
  isAboard = false;
  toPin = false;
  units = 0;
  kg = 0;
  slots = 0;
}

// How often a trip that lasts too long is tried with a later start.
const LATER_STARTS = 8;

/** Gives a trip's stops their earliest times, and prices it. The results hold until its next run. */
export class Scheduler {
  /** By stop: when it arrives, has unloaded and loaded, and leaves; and the driving and the price of the way there. */
  readonly arrive: number[] = [];
  readonly ready: number[] = [];
  readonly depart: number[] = [];
  readonly periods: number[] = [];
  readonly prices: number[] = [];
  readonly standing: number[] = [];
  /** By stop: what has come off a fixed leg and is unloaded for want of anywhere to go. */
  readonly leftover: number[] = [];
  cost = NaN;
  co2Kg = NaN;
  lateness = NaN;
  marginLost = NaN;
  /** The periods of driving and standing, from the first departure to the last arrival. */
  busy = 0;
  isPlain = true;
  readonly end: TripEnd = { node: 0, arrive: 0, free: 0, driven: undefined };

  readonly trial = new TrialRide();
  /** By stop, if given: gets the legs that lead there. */
  legs: Departure[][] | undefined = undefined;
  /** By stop, if known: the containers that leave it. */
  holds: number[] | undefined = undefined;
  /** Off while a plan is rebuilt, when all that a fixed leg brings is still left over. */
  unloadsLeftover = true;
  /** A run fails as soon as it is later than this. */
  mostLateness = Infinity;

  private readonly drive: Drive;
  private readonly hours: (Timeline | undefined)[];

  constructor(
    private readonly network: Network,
    private readonly weights: { cost: number; co2Kg: number },
  ) {
    this.drive = new Drive(network);
    this.hours = network.sites.map(({ open }) => open);
  }

  /** All that a trip's times take from the trip before it. */
  startOf({ standing }: Vehicle, first: Stop, after: TripEnd): number {
    if (first.node !== after.node) return after.free;
    const ready = first.loads ? Math.max(after.free, after.arrive + standing) : after.free;
    return Math.max(ready, first.earliestDeparture, first.planned?.depart ?? 0);
  }

  /** `endsBy` is given for a trip that has begun. Returns whether the trip can be made. */
  run(
    vehicle: Vehicle,
    router: Router,
    stops: readonly Stop[],
    after: TripEnd,
    capacities: Capacities,
    endsBy?: number,
  ): boolean {
    const { drive } = this;
    drive.vehicle = vehicle;
    drive.router = router;
    drive.capacities = capacities;
    for (let tried = 0, notBefore = 0; tried < LATER_STARTS; tried++) {
      if (!this.pass(stops, after, notBefore, endsBy !== undefined)) return false;
      const home = vehicle.maxPeriods < NEVER ? this.firstHome(vehicle, stops) : this.end.arrive;
      if (endsBy !== undefined) return home <= endsBy;
      const excess = home - this.depart[0] - vehicle.maxPeriods;
      if (excess <= 0) return true;
      if (home === Infinity || (home === this.end.arrive && this.busy > vehicle.maxPeriods)) return false;
      notBefore = this.depart[0] + excess;
    }
    return false;
  }

  /** The first arrival at the base, since a call there begins a new trip; infinite if a later one is too long. */
  private firstHome({ base, maxPeriods }: Vehicle, stops: readonly Stop[]): number {
    let home = this.end.arrive;
    for (let turn = stops.length - 2; turn > 0; turn--) {
      if (stops[turn].node !== base) continue;
      if (home - this.depart[turn] > maxPeriods) return Infinity;
      home = this.arrive[turn];
    }
    return home;
  }

  private pass(stops: readonly Stop[], after: TripEnd, notBefore: number, hasBegun: boolean): boolean {
    const { drive, trial, hours, legs, weights } = this;
    const { vehicle, router } = drive;
    const last = stops.length - 1;
    let units = 0;
    let kg = 0;
    let slots = 0;
    let kept = 0;
    let ready = after.free;
    let { driven } = after;
    let loaded = false;
    let calls = 0;
    let mostCalls = vehicle.maxStops;
    this.cost = this.co2Kg = this.lateness = this.marginLost = this.busy = 0;
    this.isPlain = true;
    for (let turn = 0; turn <= last; turn++) {
      const stop = stops[turn];
      const { fixed, node } = stop;
      const before = turn ? stops[turn - 1] : undefined;
      if (fixed?.brings) ({ units, kg, slots } = fixed.brings);
      const picks = turn === trial.pickup && !trial.isAboard;
      const drops = turn === trial.drop;
      const change = Number(picks) - Number(drops);
      const leaving = units + stop.units + change * trial.units;
      // A pinned leg takes what it still lacks from what is left over.
      const lacking = fixed?.pin ? fixed.pin.units - stop.toPin - (drops && trial.toPin ? trial.units : 0) : 0;
      const leftover = turn === last || fixed?.pin ? Math.max(0, leaving - lacking) : 0;
      const hands = stop.unloads || (drops && !trial.toPin);
      const unloads = hands || (leftover > 0 && this.unloadsLeftover);
      const loads = stop.loads || picks;
      const earliest = drops ? Math.max(stop.earliestArrival, trial.earliest) : stop.earliestArrival;

      let arrive = after.arrive;
      let changes = unloads || loads;
      this.periods[turn] = this.prices[turn] = 0;
      if (legs) legs[turn] = [];
      if (fixed?.position) {
        const { position } = fixed;
        arrive = position.arrive;
        if (earliest > Math.max(0, arrive) || (hands && hours[node]?.at(Math.max(0, arrive)) === 0)) return false;
        const hasUnloaded = position.unloaded.some(Boolean);
        changes ||= hasUnloaded;
        calls = hasBegun ? (position.trip?.stops ?? 0) : 0;
        mostCalls = Math.max(mostCalls, calls + Number(hasUnloaded || leftover > 0));
      } else if (before?.fixed?.pin) {
        const { pin } = before.fixed;
        arrive = arrivalOf(pin);
        if (ready > pin.depart || pin.depart > before.latestDeparture || earliest > arrive) return false;
        if ((loaded && hours[before.node]?.at(pin.depart) === 0) || (unloads && hours[node]?.at(arrive) === 0))
          return false;
        const setsOut =
          kept + before.toPin <= this.leftover[turn - 1] && (!vehicle.returns || before.node === vehicle.base);
        if (setsOut && vehicle.available?.at(pin.depart) === 0) return false;
        const driving = vehicle.hours?.days.on(pin.lane, pin.depart);
        if (driving && !vehicle.hours?.allows(driving, driven)) return false;
        if (driving) driven = drivenAfter(driven, driving);
        this.depart[turn - 1] = pin.depart;
        this.busy += this.periods[turn] = pin.lane.travel;
        legs?.[turn].push(pin);
      } else if (before || node !== after.node) {
        drive.latestDeparture = before ? before.latestDeparture : NEVER;
        drive.earliestArrival = earliest;
        drive.loadingHours = before && loaded ? hours[before.node] : undefined;
        drive.unloadingHours = unloads ? hours[node] : undefined;
        drive.keptCargo = kept > 0;
        drive.hasCargo = units > 0;
        drive.drivenBefore = driven;
        drive.legs = legs?.[turn];
        arrive = drive.run(before ? before.node : after.node, node, ready, before?.planned);
        if (arrive === NEVER) return false;
        if (vehicle.hours) ({ driven } = drive);
        let { cost } = drive;
        if (units) cost += drive.perPiece * units + drive.perKg * kg;
        if (units && drive.perHold) cost += drive.perHold * (this.holds?.[turn - 1] ?? holdsFor(router, kg, slots));
        this.cost += cost;
        if (units) this.co2Kg += drive.co2Kg;
        this.prices[turn] = weights.cost * drive.cost + weights.co2Kg * drive.co2Kg;
        this.periods[turn] = drive.periods;
        this.isPlain &&= drive.isPlain;
        if (before) this.depart[turn - 1] = drive.depart;
        if (before) this.busy += drive.periods;
      }
      if (arrive > stop.latestArrival) return false;
      if (arrive > stop.aim) this.marginLost += stop.marginLostAt(arrive) * this.network.periodHours;
      if (arrive > stop.due) {
        this.lateness += stop.latenessAt(arrive) * this.network.periodHours;
        if (this.lateness > this.mostLateness) return false;
      }
      if (node === vehicle.base) {
        calls = 0;
        mostCalls = vehicle.maxStops;
      } else if (changes && ++calls > mostCalls) return false;
      const standing = changes ? vehicle.standing : 0;
      if (turn && turn < last) this.busy += standing;
      ready = Math.max(arrive + standing, turn ? 0 : after.free);
      this.arrive[turn] = arrive;
      this.standing[turn] = standing;
      this.leftover[turn] = leftover;
      this.end.free = ready;
      ready = Math.max(ready, stop.earliestDeparture, picks ? trial.release : 0);
      this.ready[turn] = this.depart[turn] = ready;
      if (!turn) ready = Math.max(ready, notBefore);
      loaded = loads;
      kept = units - stop.dropped - (drops ? trial.units : 0);
      units = leaving;
      kg += stop.kg + change * trial.kg;
      slots += stop.slots + change * trial.slots;
    }
    this.end.node = stops[last].node;
    this.end.driven = driven;
    this.end.arrive = this.arrive[last];
    return true;
  }
}

/** The containers that a load would fill if it could be poured. */
function holdsFor({ rig: { stowage } }: Router, kg: number, slots: number): number {
  return Math.max(1, Math.ceil(Math.max(kg / stowage.holdKg, slots / stowage.holdSlots) - 1e-9));
}
