import type { Conditions, NodeLimits, Span } from '../conditions.js';
import type { Demand, Fleet, Link, LinkTerms, Node } from '../scenario.js';
import { driveMs } from './exact-times.js';

export interface Unit {
  id: string;
  contents: [item: string, count: number][];
  kg: number;
  m3: number;
  slots: number;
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
  readonly links;
  readonly fleets;
  readonly vehicleTypes;
  readonly containers;
  readonly demands;
  readonly orders;
  readonly reports;
  readonly stockChanges;
  readonly units = new Map<string, Unit>();
  private readonly items;
  private readonly origin;
  private readonly step;
  private wallClock?: Intl.DateTimeFormat;

  constructor(private readonly conditions: Conditions) {
    const scenario = (this.scenario = conditions.scenario);
    this.periods = scenario.time.periods;
    this.periodHours = scenario.time.periodMinutes / 60;
    this.origin = Date.parse(scenario.time.start);
    this.step = Math.round(scenario.time.periodMinutes * 60) * 1000;
    this.items = byId(scenario.items);
    this.nodes = byId(scenario.nodes);
    this.links = byId(scenario.links);
    this.fleets = byId(scenario.fleets);
    this.vehicleTypes = byId(scenario.vehicleTypes);
    this.containers = byId(scenario.containers);
    this.demands = byId(scenario.demands);
    this.orders = conditions.orders;
    this.reports = conditions.reports;
    this.stockChanges = conditions.stockChanges;
    const loose = byId(scenario.items);
    for (const { id, contents, weightKg, volumeM3 = 0, slots = 1 } of scenario.loadUnits ?? []) {
      this.units.set(id, { id, contents: Object.entries(contents), kg: weightKg, m3: volumeM3, slots });
      for (const item of Object.keys(contents)) loose.delete(item);
    }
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

  travelPeriods({ hours }: LinkTerms): number {
    return Math.max(1, Math.ceil(hours / this.periodHours - 1e-9));
  }

  terms(link: Link, period: number): LinkTerms {
    const changes = inForce(this.conditions.linkChanges.get(link.id), this.ms(period));
    return changes.reduce<LinkTerms>((terms, change) => ({ ...terms, ...change.terms }), link);
  }

  limit(node: Node, name: keyof NodeLimits, period: number): number {
    const changes = inForce(this.conditions.nodeChanges.get(node.id), this.ms(period));
    return changes.findLast(({ limits }) => name in limits)?.limits[name] ?? node[name] ?? Infinity;
  }

  /** Whether a node's `storage` is 0 in none of the periods from one up to, not including, another. */
  storesBetween(node: Node, from: number, until: number): boolean {
    const changes = this.conditions.nodeChanges.get(node.id) ?? [];
    const turns = changes.flatMap((change) => [change.from, change.until]).map((ms) => Math.ceil(this.inPeriods(ms)));
    return ![from, ...turns].some((period) => from <= period && period < until && !this.limit(node, 'storage', period));
  }

  closedDuringDrive(link: Link, depart: number, terms: LinkTerms): boolean {
    const closures = this.conditions.closures.get(link.id) ?? [];
    const leaves = this.ms(depart);
    const arrives = leaves + driveMs(terms);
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

  ms(period: number): number {
    return this.origin + period * this.step;
  }
}
