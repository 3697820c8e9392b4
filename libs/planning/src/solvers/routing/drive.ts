import type { Capacities } from '../../network/capacities.js';
import { type Driven, drivenAfter } from '../../network/driving-days.js';
import type { Network } from '../../network/network.js';
import { NEVER, type Timeline } from '../../network/timeline.js';
import type { Departure, Lane } from '../../network/types.js';
import type { Vehicle } from '../../network/vehicles.js';
import type { Path } from './road-graph.js';
import type { Router } from './router.js';
import type { Planned } from './stop.js';

// What a period's delay counts for against a way round a closure, as a share of what a period of driving costs.
const DELAY_PRICE = 0.5;

/** Times one drive from a stop to the next. Its terms and results are fields, since it runs millions of times. */
export class Drive {
  vehicle!: Vehicle;
  router!: Router;
  capacities!: Capacities;
  /** The last period to leave in, and the first to arrive in. */
  latestDeparture = 0;
  earliestArrival = 0;
  /** The open hours of its ends, where it loads and unloads. */
  loadingHours: Timeline | undefined = undefined;
  unloadingHours: Timeline | undefined = undefined;
  /** Whether some cargo has stayed aboard at its start, and whether it has any. */
  keptCargo = false;
  hasCargo = false;
  /** Under `maxHoursPerDay`: what it has driven before, and with this drive. */
  drivenBefore: Driven | undefined = undefined;
  driven: Driven | undefined = undefined;
  /** Gets the legs, if given. */
  legs: Departure[] | undefined = undefined;

  depart = 0;
  /** The periods on the road, without waiting. */
  periods = 0;
  /** Whether it would take just as long at any other time. */
  isPlain = true;
  cost = NaN;
  co2Kg = NaN;
  perPiece = NaN;
  perKg = NaN;
  perHold = NaN;

  /** When a closure, a change or a timetable first got in the way; -1 if none did. */
  private blockedAt = -1;
  private readonly horizon: number;
  private readonly day: number;

  constructor({ periods, periodHours }: Network) {
    this.horizon = periods;
    this.day = Math.ceil(24 / periodHours);
  }

  /** The arrival of a vehicle that is ready to leave in a period; or never. */
  run(from: number, to: number, ready: number, planned?: Planned): number {
    const { router, legs } = this;
    if (planned) {
      ready = Math.max(ready, planned.depart);
      const path = planned.link && router.along(planned.link);
      if (path?.arcs[0].lane.to === to && this.follow(path, ready, undefined) < NEVER && this.blockedAt < 0)
        return this.follow(path, ready, legs);
    }
    let path = router.graph.path(from, to);
    if (!path) return NEVER;
    if (path.isPlain) return this.follow(path, ready, legs);
    const arrive = this.follow(path, ready, undefined);
    if (this.blockedAt < 0 && !legs) return arrive;
    let least = this.priceOf(arrive);
    for (const detour of this.blockedAt < 0 ? [] : router.detours(from, to, this.blockedAt)) {
      const price = this.priceOf(this.follow(detour, ready, undefined));
      if (price < least) [path, least] = [detour, price];
    }
    return this.follow(path, ready, legs);
  }

  private priceOf(arrive: number): number {
    const { router } = this;
    const delayPrice = router === router.siblings.quickest && router !== router.siblings.balanced ? 1000 : DELAY_PRICE;
    return arrive < NEVER ? this.cost + delayPrice * router.periodPrice * arrive : Infinity;
  }

  private follow(path: Path, ready: number, legs: Departure[] | undefined): number {
    this.blockedAt = -1;
    this.isPlain =
      path.isPlain && !this.vehicle.available && !this.vehicle.hours && !this.loadingHours && !this.unloadingHours;
    if (!this.isPlain) return this.followWithWaits(path, this.startFor(path, ready), legs);
    let period = (this.depart = Math.max(ready, this.earliestArrival - path.periods));
    if (period > this.latestDeparture || period + path.periods >= this.horizon) return NEVER;
    this.periods = path.periods;
    this.cost = path.cost;
    this.co2Kg = path.co2Kg;
    this.perPiece = path.perPiece;
    this.perKg = path.perKg;
    this.perHold = path.perHold;
    if (!legs) return period + path.periods;
    for (const { lane } of path.arcs) {
      legs.push({ lane, depart: period });
      period += lane.travel;
    }
    return period;
  }

  /** A vehicle that must not arrive yet waits where it is, and not before its last leg, as far as that loses no time. */
  private startFor(path: Path, ready: number): number {
    if (path.arcs.length < 2) return ready;
    const soonest = Math.max(ready + path.periods, this.earliestArrival);
    const aim = this.unloadingHours?.nextRun(soonest, 1) ?? soonest;
    const late = Math.min(this.latestDeparture, aim - path.periods);
    if (late <= ready || aim >= NEVER) return ready;
    const isInTime = this.followWithWaits(path, late, undefined) <= aim;
    this.blockedAt = -1;
    return isInTime ? late : Math.max(ready, late - path.periods - this.day);
  }

  private followWithWaits({ arcs }: Path, period: number, legs: Departure[] | undefined): number {
    this.periods = this.cost = this.co2Kg = this.perPiece = this.perKg = this.perHold = 0;
    this.driven = this.drivenBefore;
    for (let turn = 0; turn < arcs.length; turn++) {
      const arc = arcs[turn];
      let { lane } = arc;
      let depart = NEVER;
      for (const other of arc.lanes) {
        const leaves = this.departureOn(other, period, turn === 0, turn === arcs.length - 1);
        if (leaves < NEVER && (depart === NEVER || leaves + other.travel < depart + lane.travel)) {
          lane = other;
          depart = leaves;
        }
      }
      if (!arc.isSteady && this.blockedAt < 0 && (lane !== arc.lane || lane.open.at(period) < 1 || depart === NEVER))
        this.blockedAt = depart === NEVER ? period : this.firstClosed(lane, period, depart, lane !== arc.lane);
      if (depart === NEVER || (!turn && depart > this.latestDeparture)) return NEVER;
      if (!turn) this.depart = depart;
      legs?.push({ lane, depart });
      if (this.vehicle.hours) this.driven = drivenAfter(this.driven, this.vehicle.hours.days.on(lane, depart));
      const { tariff } = lane;
      period = depart + lane.travel;
      this.periods += lane.travel;
      this.cost += tariff.perDispatch + tariff.perVehicle;
      this.co2Kg += tariff.co2PerVehicle;
      this.perPiece += tariff.perPiece;
      this.perKg += tariff.perKg;
      this.perHold += tariff.perHold;
    }
    return period;
  }

  /** The first period of a wait that is not only for daylight; -1 if there is none. */
  private firstClosed({ bans, link }: Lane, period: number, depart: number, hasOtherTerms: boolean): number {
    if (link.departures || hasOtherTerms) return period;
    const closure = bans.find(({ recurs, from, until }) => !recurs && from < depart && period < until);
    return closure ? Math.max(period, closure.from) : -1;
  }

  private departureOn(lane: Lane, period: number, isFirst: boolean, isLast: boolean): number {
    const { vehicle, capacities } = this;
    const setsOut = (!vehicle.returns || lane.from === vehicle.base) && !(isFirst ? this.keptCargo : this.hasCargo);
    const available = setsOut ? vehicle.available : undefined;
    const loading = isFirst ? this.loadingHours : undefined;
    const unloading = isLast ? this.unloadingHours : undefined;
    if (isLast) period = Math.max(period, this.earliestArrival - lane.travel);
    for (let tried = -1; tried !== period;) {
      tried = period = capacities.nextDeparture(lane, period);
      if (available && period < NEVER) period = available.nextRun(period, 1);
      if (loading && period < NEVER) period = loading.nextRun(period, 1);
      if (unloading && period < NEVER) period = unloading.nextRun(period + lane.travel, 1) - lane.travel;
      if (period >= NEVER) return NEVER;
      const { hours } = vehicle;
      if (hours && period === tried && !hours.allows(hours.days.on(lane, period), this.driven))
        period = hours.days.nextAcrossMidnight(period, lane.travel);
    }
    return period;
  }
}
