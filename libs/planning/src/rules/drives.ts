import { entryOf } from '#collections';
import { driveEnd, haltsOnTheWay, HOUR_MS, shuttleFreeAgain, type Span, spansOf, type VehicleType } from '#domain';
import type { Catalog } from '../network/catalog.js';
import { firstPeriodWhere, Timeline } from '../network/timeline.js';

const known = new WeakMap<Catalog, Map<VehicleType, { grain: number; drives: Map<number, Drive> }>>();

/** Rule 12 in periods: when a vehicle type with operating hours can make a drive, and how long that takes. */
export class Drive {
  /** By period of departure: the periods until it arrives, or 0 where it may not leave. */
  readonly travel = new Timeline(0);
  /** Each number of periods that it can take. */
  readonly travels: number[];
  private readonly free = new Map<number, number>();

  private constructor(
    private readonly catalog: Catalog,
    private readonly type: VehicleType,
    private readonly hours: number,
    spans: readonly Span[],
    /** The same for drives that differ in nothing but their exact hours. */
    readonly key: string,
  ) {
    const travels = new Set<number>();
    const opens = spans.map(({ from }) => Math.min(catalog.periods, Math.max(0, catalog.periodOf(from))));
    opens.forEach((first, turn) => {
      // Until the next span opens, leaving later never shortens a drive or makes one possible.
      const end = opens[turn + 1] ?? catalog.periods;
      while (first < end) {
        const travel = this.travelFrom(first);
        if (!travel) break;
        const until = firstPeriodWhere(first + 1, end, (period) => this.travelFrom(period) !== travel);
        this.travel.add(first, until, travel);
        travels.add(travel);
        first = until;
      }
    });
    // A drive that can never be made keeps one lane, so that this can be named as a reason.
    this.travels = travels.size ? [...travels].sort((a, b) => a - b) : [catalog.calendar.travel(hours)];
  }

  /** Undefined for a type that may drive at any time. Drives that no span or period start tells apart are one. */
  static of(catalog: Catalog, type: VehicleType, hours: number): Drive | undefined {
    if (!type.operatingHours) return undefined;
    const { scenario } = catalog;
    const { operatingHours } = type;
    const byType = known.get(catalog) ?? new Map<VehicleType, { grain: number; drives: Map<number, Drive> }>();
    known.set(catalog, byType);
    const { grain, drives } = entryOf(byType, type, () => ({
      grain: grainOf(catalog, spansOf(scenario, operatingHours)),
      drives: new Map(),
    }));
    const grains = Math.ceil(Math.round(hours * HOUR_MS) / grain);
    const key = haltsOnTheWay(type, hours) ? -grains : grains;
    return entryOf(drives, key, () => {
      return new Drive(catalog, type, hours, spansOf(scenario, operatingHours), JSON.stringify([type.id, key]));
    });
  }

  /** The period in which a shuttle that arrives in one can leave its base again. It never falls as the arrival grows. */
  freeAgain(arrive: number): number {
    let free = this.free.get(arrive);
    if (free === undefined) {
      const { scenario, problem, periods } = this.catalog;
      const home = shuttleFreeAgain(scenario, this.type, problem.firstPeriod + arrive, this.hours);
      this.free.set(arrive, (free = Math.min(periods, home - problem.firstPeriod)));
    }
    return free;
  }

  private travelFrom(period: number): number {
    const { catalog } = this;
    const ends = driveEnd(catalog.scenario, this.type, catalog.startOf(period), this.hours);
    return ends === undefined ? 0 : Math.max(1, catalog.periodOf(ends) - period);
  }
}

/** The longest time, in milliseconds, of which every period start and every end of a span is a multiple. */
function grainOf({ calendar }: Catalog, spans: readonly Span[]): number {
  const divisor = (a: number, b: number): number => (b ? divisor(b, a % b) : a);
  return spans
    .flatMap(({ from, until }) => [from, until])
    .reduce((grain, time) => divisor(grain, Math.abs(time - calendar.startOf(0))), calendar.periodMs);
}
