import { groupBy } from '#collections';
import { Calendar, HOUR_MS } from '../../calendar.js';
import { type Fleet, isRouted, type Link, type Scenario, type VehicleType } from '../../scenario.js';
import { departurePeriods } from '../../timetable.js';
import { driveEnd, longestSpan, spansOf } from '../../working-hours.js';

/** A vehicle type on a link, and the opening hours that it must meet at each end. */
export interface Drive {
  link: Link;
  type: VehicleType;
  loads?: string[];
  unloads?: string[];
}

export const inHours = (hours: number) => `${Number(hours.toFixed(2))} h`;

/** Tells who could use a link, and whether working hours ever let them. */
export class Drives {
  readonly calendar: Calendar;
  private readonly types: Map<string, VehicleType>;
  private readonly openHours: Map<string, string[] | undefined>;
  private readonly leaving: Map<string, Link[]>;
  private readonly fleets: Map<string, Fleet[]>;
  private readonly known = new Map<string, boolean>();

  constructor(readonly scenario: Scenario) {
    const { time, vehicleTypes, nodes, links, fleets } = scenario;
    this.calendar = new Calendar(time);
    this.types = new Map(vehicleTypes.map((type) => [type.id, type]));
    this.openHours = new Map(nodes.map(({ id, openHours }) => [id, openHours]));
    this.leaving = groupBy(links, ({ from, mode }) => `${from}\0${mode}`);
    const keyOf = (fleet: Fleet) => `${isRouted(fleet) ? '' : fleet.base}\0${this.typeOf(fleet).mode}`;
    const kinds = new Map(fleets.map((fleet) => [`${keyOf(fleet)}\0${fleet.vehicleType}`, fleet]));
    this.fleets = groupBy([...kinds.values()], keyOf);
  }

  typeOf({ vehicleType }: Fleet): VehicleType {
    return this.types.get(vehicleType) as VehicleType;
  }

  linksFrom(node: string, mode: string): Link[] {
    return this.leaving.get(`${node}\0${mode}`) ?? [];
  }

  /** A routed vehicle may pass through a place that is shut; any other loads and unloads on every link. */
  of(fleet: Fleet, link: Link): Drive {
    const [loads, unloads] = isRouted(fleet) ? [] : [link.from, link.to].map((end) => this.openHours.get(end));
    return { link, type: this.typeOf(fleet), loads, unloads };
  }

  /** One for each kind of fleet that could use the link. */
  on(link: Link): Drive[] {
    const fleets = [link.from, ''].flatMap((base) => this.fleets.get(`${base}\0${link.mode}`) ?? []);
    return fleets.map((fleet) => this.of(fleet, link));
  }

  isTooLong({ link, type: { operatingHours, halts } }: Drive): boolean {
    return halts === false && operatingHours !== undefined && link.hours > longestSpan(operatingHours) + 1e-9;
  }

  /** A timetable that offers nothing within the horizon is no matter of hours, and counts as possible. */
  isPossible(drive: Drive): boolean {
    const { link, type, loads, unloads } = drive;
    if (!type.operatingHours && !loads && !unloads) return true;
    if (this.isTooLong(drive)) return false;
    const key = [type.id, link.hours, link.departures, loads, unloads].join('\0');
    const possible = this.known.get(key) ?? this.search(drive);
    this.known.set(key, possible);
    return possible;
  }

  /** Why a drive is not possible, as the end of a sentence about its link. */
  obstacleTo(drive: Drive): string {
    const { link, type, loads, unloads } = drive;
    const operates = `${JSON.stringify(type.id)} operates only ${type.operatingHours?.join(', ')}`;
    if (this.isTooLong(drive)) return `takes ${inHours(link.hours)}, but ${operates} and has halts: false`;
    const hours = [
      type.operatingHours && operates,
      loads && `${JSON.stringify(link.from)} is open ${loads.join(', ')}`,
      unloads && `${JSON.stringify(link.to)} is open ${unloads.join(', ')}`,
    ];
    const start = link.departures ? 'departure' : 'period start';
    return `takes ${inHours(link.hours)}, which fits from no ${start}: ${hours.filter(Boolean).join('; ')}`;
  }

  private search(drive: Drive): boolean {
    const { link, type, loads, unloads } = drive;
    const timetable = link.departures && departurePeriods(this.scenario, link.departures);
    if (timetable) return !timetable.length || timetable.some((period) => this.fits(drive, period));
    // The first period that fits is one in which some span has just begun, at the start or at the end of the drive.
    const travel = this.calendar.travel(link.hours);
    const fitsFrom = (daily: string[] | undefined, before = 0) =>
      daily !== undefined &&
      spansOf(this.scenario, daily).some(({ from }) =>
        this.fits(drive, Math.max(0, this.calendar.roundUp(from) - before)),
      );
    // Where a vehicle halts on the way, when it arrives is left to the planner.
    if (unloads && type.operatingHours && link.hours > longestSpan(type.operatingHours))
      return this.search({ ...drive, unloads: undefined });
    return fitsFrom(type.operatingHours) || fitsFrom(loads) || fitsFrom(unloads, travel);
  }

  private fits({ link, type, loads, unloads }: Drive, period: number): boolean {
    const leaves = this.calendar.startOf(period);
    const end = driveEnd(this.scenario, type, leaves, link.hours);
    if (end === undefined || !this.isOpen(loads, leaves)) return false;
    return this.isOpen(unloads, this.calendar.startOf(period + this.calendar.travel((end - leaves) / HOUR_MS)));
  }

  private isOpen(daily: string[] | undefined, time: number): boolean {
    return driveEnd(this.scenario, { id: '', mode: '', operatingHours: daily }, time, 0) !== undefined;
  }
}
