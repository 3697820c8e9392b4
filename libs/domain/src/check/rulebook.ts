import type { Conditions, NodeLimits, Span } from '../conditions.js';
import type { Demand, Fleet, Link, LinkTerms, Node, VehicleType } from '../scenario.js';
import { DailySpans } from './daily-spans.js';
import { driveMs } from './exact-times.js';
import { Names } from './names.js';

export interface Unit {
  id: string;
  contents: [item: string, count: number][];
  kg: number;
  m3: number;
  slots: number;
}

/** How long a vehicle is on a link. */
export interface Drive {
  ms: number;
  periods: number;
  allowed: boolean;
}

export const utc = (ms: number) => new Date(ms).toISOString().replace(/\.000Z$/, 'Z');

const byId = <Row extends { id: string }>(rows: Row[] = []) => new Map(rows.map((row) => [row.id, row]));
const inForce = <Statement extends Span>(statements: Statement[] = [], time: number) =>
  statements.filter(({ from, until }) => from <= time && time < until);

/**
 * The checker's own reading of a scenario. It repeats the planner's on purpose: a mistake made in one place
 * would otherwise be made by both the solver and its judge.
 */
export class Rulebook {
  readonly scenario;
  readonly periods;
  readonly periodHours;
  readonly nodes;
  readonly names;
  readonly links;
  readonly fleets;
  readonly vehicleTypes;
  readonly containers;
  readonly demands;
  readonly orders;
  readonly reports;
  /** A report on a whole trip overrules those on its legs. */
  readonly lastTripEnded;
  readonly stockChanges;
  /** Whether trips may have left under figures that have been corrected since. */
  readonly corrected;
  readonly units = new Map<string, Unit>();
  private readonly items;
  private readonly origin;
  private readonly step;
  private readonly dailySpans = new Map<string, DailySpans>();
  private wallClock?: Intl.DateTimeFormat;

  constructor(private readonly conditions: Conditions) {
    const scenario = (this.scenario = conditions.scenario);
    this.periods = scenario.time.periods;
    this.periodHours = scenario.time.periodMinutes / 60;
    this.origin = Date.parse(scenario.time.start);
    this.step = Math.round(scenario.time.periodMinutes * 60) * 1000;
    this.items = byId(scenario.items);
    this.nodes = byId(scenario.nodes);
    this.names = new Names(this.nodes, scenario.timeZone);
    this.links = byId(scenario.links);
    this.fleets = byId(scenario.fleets);
    this.vehicleTypes = byId(scenario.vehicleTypes);
    this.containers = byId(scenario.containers);
    this.demands = byId(scenario.demands);
    this.orders = conditions.orders;
    this.reports = conditions.reports;
    this.lastTripEnded = [...this.reports.values()].reduce(
      (last, { tripEnded = last }) => Math.max(last, tripEnded),
      -Infinity,
    );
    this.stockChanges = conditions.stockChanges;
    this.corrected = conditions.corrected === true;
    const loose = byId(scenario.items);
    for (const { id, contents, weightKg, volumeM3 = 0, slots = 1 } of scenario.loadUnits ?? []) {
      this.units.set(id, { id, contents: Object.entries(contents), kg: weightKg, m3: volumeM3, slots });
      for (const item of Object.keys(contents)) if (!loose.get(item)?.loose) loose.delete(item);
    }
    for (const item of scenario.items) if (item.loose === false) loose.delete(item.id);
    for (const { id, weightKg = 0, volumeM3 = 0 } of loose.values())
      this.units.set(id, { id, contents: [[id, 1]], kg: weightKg, m3: volumeM3, slots: 1 });
  }

  /** Periods since the start; a fraction between two period starts. */
  at(time: string): number {
    return this.inPeriods(Date.parse(time));
  }

  inPeriods(ms: number): number {
    return (ms - this.origin) / this.step;
  }

  isPeriod(period: number): boolean {
    return Number.isInteger(period) && period >= 0 && period < this.periods;
  }

  timeOf(period: number): string {
    return utc(this.ms(period));
  }

  notBefore(time: string | undefined): number {
    return time ? Math.max(0, Math.ceil(this.at(time))) : 0;
  }

  due(demand: Demand): number {
    return Math.max(0, Math.floor(this.at(demand.due)));
  }

  urgency(demand: Demand): number {
    return (demand.priority ?? 1) * (this.items.get(demand.item)?.priority ?? 1);
  }

  /** Rules 1 and 12: a drive from a period start, with its halts. `allowed` says whether it may begin then. */
  drive({ operatingHours, halts }: VehicleType, depart: number, terms: LinkTerms): Drive {
    const [leaves, length] = [this.ms(depart), Math.round(terms.hours * 3_600_000)];
    const spans = operatingHours && this.spansOf(operatingHours);
    if (spans && halts !== false && spans.areAllShorterThan(length)) {
      const ms = spans.afterSpending(leaves, length) - leaves;
      return { ms, periods: Math.ceil(ms / this.step), allowed: spans.include(leaves) };
    }
    const periods = Math.max(1, Math.ceil(terms.hours / this.periodHours - 1e-9));
    return { ms: driveMs(terms), periods, allowed: spans?.include(leaves, leaves + length) ?? true };
  }

  /** When a shuttle that arrives in a period can leave its base again. It waits for a span in which to drive home. */
  shuttleFree(type: VehicleType, arrive: number, terms: LinkTerms): number {
    if (arrive >= this.periods) return arrive + 1;
    const leaves = this.leavesForHome(type, arrive, terms);
    return leaves < Infinity ? leaves + this.drive(type, leaves, terms).periods + this.standing(type) : Infinity;
  }

  leavesForHome(type: VehicleType, arrive: number, terms: LinkTerms): number {
    const ready = arrive + this.standing(type);
    const days = (this.ms(this.periods) - this.ms(ready)) / 86_400_000 + 4;
    const spans = type.operatingHours ? this.spansOf(type.operatingHours).from(this.ms(ready), days) : [[-Infinity]];
    for (const [opens] of spans) {
      const leaves = Math.max(ready, Math.ceil(this.inPeriods(opens)));
      if (this.drive(type, leaves, terms).allowed) return leaves;
    }
    return Infinity;
  }

  standing({ stopMinutes = 0 }: VehicleType): number {
    return Math.max(0, Math.ceil(stopMinutes / this.scenario.time.periodMinutes - 1e-9));
  }

  isOpen(node: string, period: number): boolean {
    const openHours = this.nodes.get(node)?.openHours;
    return !openHours || this.spansOf(openHours).include(this.ms(period));
  }

  spansOf(daily: string[]): DailySpans {
    const spans = this.dailySpans.get(daily.join()) ?? new DailySpans(daily, this.scenario.timeZone ?? 'UTC');
    this.dailySpans.set(daily.join(), spans);
    return spans;
  }

  terms(link: Link, period: number): LinkTerms {
    const changes = inForce(this.conditions.linkChanges.get(link.id), this.ms(period));
    return changes.reduce<LinkTerms>((terms, change) => ({ ...terms, ...change.terms }), link);
  }

  limit(node: Node, name: keyof NodeLimits, period: number): number {
    const changes = inForce(this.conditions.nodeChanges.get(node.id), this.ms(period));
    return changes.findLast(({ limits }) => name in limits)?.limits[name] ?? node[name] ?? Infinity;
  }

  limitsChange(node: Node): boolean {
    return this.conditions.nodeChanges.has(node.id);
  }

  /** Whether a node's `storage` is 0 in none of the periods from one up to, not including, another. */
  storesBetween(node: Node, from: number, until: number): boolean {
    const changes = this.conditions.nodeChanges.get(node.id) ?? [];
    const turns = changes.flatMap((change) => [change.from, change.until]).map((ms) => Math.ceil(this.inPeriods(ms)));
    return ![from, ...turns].some((period) => from <= period && period < until && !this.limit(node, 'storage', period));
  }

  closedDuringDrive(link: Link, depart: number, { ms }: Drive): boolean {
    const closures = this.conditions.closures.get(link.id) ?? [];
    const leaves = this.ms(depart);
    const arrives = leaves + ms;
    return closures.some(({ from, until }) => Math.max(from, leaves) < Math.min(until, arrives));
  }

  inTimetable({ departures }: Link, depart: number): boolean {
    if (!departures) return true;
    const { timeZone = 'UTC' } = this.scenario;
    this.wallClock ??= new Intl.DateTimeFormat('en-GB', { timeZone, timeStyle: 'medium', hourCycle: 'h23' });
    const shown = this.wallClock.format(this.ms(depart));
    return departures.some((time) => `${time}:00` === shown || (time.includes('T') && this.at(time) === depart));
  }

  strength(fleet: Fleet, period: number): { stated: number; count: number; grounded: string[] } {
    const changes = inForce(this.conditions.fleetChanges.get(fleet.id), this.ms(period));
    const stated = changes.findLast((change) => 'count' in change)?.count ?? fleet.count;
    const available = new Map(
      changes.flatMap((change) => ('vehicle' in change ? [[change.vehicle, change.available]] : [])),
    );
    const grounded = [...available.keys()].filter((vehicle) => !available.get(vehicle));
    return { stated, count: Math.min(stated, Math.max(stated, fleet.count) - grounded.length), grounded };
  }

  /** The last time up to a period start at which a fleet's strength may have changed. */
  strengthSince(fleet: Fleet, period: number): number {
    const turns = this.conditions.fleetChanges.get(fleet.id)?.flatMap(({ from, until }) => [from, until]) ?? [];
    return Math.max(...turns.filter((time) => time <= this.ms(period)));
  }

  greatestCount(fleet: Fleet): number {
    const changes = this.conditions.fleetChanges.get(fleet.id) ?? [];
    return Math.max(fleet.count, ...changes.map((change) => ('count' in change ? change.count : 0)));
  }

  ms(period: number): number {
    return this.origin + period * this.step;
  }
}
