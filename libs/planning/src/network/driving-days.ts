import { entryOf, lowerBound } from '#collections';
import {
  type Fleet,
  haltsOnTheWay,
  HOUR_MS,
  leavesForHome,
  type Span,
  spansOf,
  termsAt,
  type VehicleType,
} from '#domain';
import type { Catalog, Trip } from './catalog.js';
import { vehicleTypeOf } from './trip-times.js';
import type { Lane } from './types.js';

/** The milliseconds driven in each of some calendar days, in order. */
export type Driving = readonly (readonly [day: number, ms: number])[];

type Way = Pick<Lane, 'hours' | 'travel'>;

const known = new WeakMap<Catalog, Map<number, DrivingDays>>();

/** A fleet's `maxHoursPerDay`: what each drive takes of which day, and what its vehicles have driven. */
export class DrivingDays {
  private readonly midnights: number[];
  private readonly type: VehicleType;
  private readonly drivings = new Map<number, Map<number, Driving>>();
  private readonly left = new Map<string, HoursLeft>();

  private constructor(
    readonly catalog: Catalog,
    readonly fleet: Fleet,
    readonly mostMs: number,
  ) {
    const { scenario, problem } = catalog;
    this.midnights = spansOf(scenario, ['00:00-00:00']).map(({ from }) => from);
    this.type = vehicleTypeOf(scenario, fleet.id);
    for (const trip of catalog.departedTrips().filter(({ dispatch }) => dispatch.fleet === fleet.id)) {
      const { id, link, manifests = [] } = trip.dispatch;
      const terms =
        problem.terms.get(id) ??
        termsAt(problem.conditions, scenario.links[catalog.linkIndex(link)], catalog.startOf(trip.depart));
      for (const { vehicle } of manifests) this.leftTo(vehicle).take(this.drivenOn(trip, terms.hours), 1);
    }
  }

  /** Undefined for a fleet with no such limit. */
  static of(catalog: Catalog, index: number): DrivingDays | undefined {
    const fleet = catalog.scenario.fleets[index];
    const { maxHoursPerDay } = fleet;
    if (maxHoursPerDay === undefined) return undefined;
    const own = known.get(catalog) ?? new Map<number, DrivingDays>();
    known.set(catalog, own);
    return entryOf(own, index, () => new DrivingDays(catalog, fleet, Math.round(maxHoursPerDay * HOUR_MS)));
  }

  get drivesHome(): boolean {
    return (this.fleet.movement ?? 'shuttle') === 'shuttle';
  }

  /** What the trips that have left leave to one vehicle. Copy it to change it. */
  leftTo(vehicle: string): HoursLeft {
    return entryOf(this.left, vehicle, () => new HoursLeft(this));
  }

  dayOf(period: number): number {
    return lowerBound(this.midnights, Number, this.catalog.startOf(period) + 1) - 1;
  }

  /** The first period after one in which something that lasts so many periods could end on another day. */
  nextAcrossMidnight(period: number, span: number): number {
    return Math.max(period + 1, this.catalog.periodOf(this.midnights.at(this.dayOf(period) + 1) ?? Infinity) - span);
  }

  /** Of one departure, with a shuttle's way home. */
  on({ hours, travel }: Way, depart: number): Driving {
    return entryOf(
      entryOf(this.drivings, hours, () => new Map()),
      depart + travel * this.catalog.periods,
      () => this.driving(depart, depart + travel, hours),
    );
  }

  private drivenOn({ dispatch, depart, arrive }: Trip, hours: number): Driving {
    if (dispatch.status !== 'recalled') return this.driving(depart, arrive, hours);
    const from = this.catalog.startOf(depart);
    return this.byDay([
      { from, until: Math.min(from + 2 * Math.round(hours * HOUR_MS), this.catalog.startOf(arrive)) },
    ]);
  }

  private driving(depart: number, arrive: number, hours: number): Driving {
    const {
      scenario,
      problem: { firstPeriod },
      periods,
    } = this.catalog;
    const home =
      this.drivesHome && arrive < periods
        ? leavesForHome(scenario, this.type, firstPeriod + arrive, hours) - firstPeriod
        : Infinity;
    return this.byDay(
      [depart, home].flatMap((period) =>
        period < Infinity ? this.stretches(this.catalog.startOf(period), hours) : [],
      ),
    );
  }

  /** A drive, without its halts. */
  private stretches(leaves: number, hours: number): Span[] {
    const { operatingHours = [] } = this.type;
    let [now, left] = [leaves, Math.round(hours * HOUR_MS)];
    if (!haltsOnTheWay(this.type, hours)) return [{ from: now, until: now + left }];
    const stretches: Span[] = [];
    for (const span of spansOf(this.catalog.scenario, operatingHours)) {
      const from = Math.max(now, span.from);
      if (from >= span.until) continue;
      stretches.push({ from, until: (now = Math.min(span.until, from + left)) });
      if (!(left -= now - from)) break;
    }
    return stretches;
  }

  private byDay(stretches: Span[]): Driving {
    const { midnights } = this;
    const days = new Map<number, number>();
    for (const { from, until } of stretches)
      for (let day = lowerBound(midnights, Number, from + 1) - 1; midnights[day] < until; day++)
        days.set(
          day,
          (days.get(day) ?? 0) + Math.min(until, midnights[day + 1] ?? until) - Math.max(from, midnights[day]),
        );
    return [...days];
  }
}

/** The last day on which a routed vehicle's planned legs have driven, and for how long. */
export type Driven = Driving[number];

/** What one vehicle may still drive in each day. */
export class HoursLeft {
  constructor(
    readonly days: DrivingDays,
    private readonly driven: number[] = [],
  ) {}

  copy(): HoursLeft {
    return new HoursLeft(this.days, this.driven.slice());
  }

  on(day: number): number {
    return this.days.mostMs - (this.driven[day] ?? 0);
  }

  allows(driving: Driving, before?: Driven): boolean {
    for (const [day, ms] of driving) if (ms + (before?.[0] === day ? before[1] : 0) > this.on(day)) return false;
    return true;
  }

  take(driving: Driving, sign: 1 | -1): void {
    for (const [day, ms] of driving) this.driven[day] = (this.driven[day] ?? 0) + sign * ms;
  }
}

export function drivenAfter(before: Driven | undefined, driving: Driving): Driven | undefined {
  const last = driving.at(-1) ?? before;
  return before && driving.length && last?.[0] === before[0] ? [last[0], last[1] + before[1]] : last;
}

export const isSameDriven = (a?: Driven, b?: Driven) => a === b || (a?.[0] === b?.[0] && a?.[1] === b?.[1]);
