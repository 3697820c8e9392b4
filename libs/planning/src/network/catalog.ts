import { entryOf, indexer } from '#collections';
import {
  Calendar,
  type Dispatch,
  isRouted,
  type Load,
  type Scenario,
  shuttleFreeAgain,
  type Span,
  unitsOf,
} from '#domain';
import type { Counts } from '../loading/hold.js';
import type { BoundUnit } from '../loading/rig.js';
import type { Problem } from '../problem.js';
import { type Routes, routesOf } from './routes.js';
import { vehicleTypeOf } from './trip-times.js';

/** A dispatch that has left; it did so in a negative period, or in period 0 if it was reported early. */
export interface Trip {
  dispatch: Dispatch;
  mode: string;
  origin: number;
  /** Where the cargo is unloaded: the base again, for a recalled trip. */
  destination: number;
  depart: number;
  arrive: number;
  /** When a shuttle can leave its base again. Other vehicles do not come back by themselves, so it is their arrival. */
  back: number;
  /** Whether it is a leg of `tour` or `free` vehicles. */
  routed: boolean;
}

/** Translates between a problem's ids and times and the planner's numbers. */
export class Catalog {
  readonly scenario: Scenario;
  readonly calendar: Calendar;
  /** In a single-mode problem each unit is here once for each of the `layers`, under one id. */
  readonly units: BoundUnit[];
  readonly layers: (string | undefined)[];
  readonly periods: number;
  readonly nodeIndex;
  readonly unitIndex;
  readonly fleetIndex;
  readonly linkIndex;
  readonly modes: string[];
  private readonly times = new Map<number, string>();
  private departed?: Trip[];
  private stillOut?: Trip[];

  constructor(readonly problem: Problem) {
    const scenario = (this.scenario = problem.conditions.scenario);
    const indexOf = (rows: { id: string }[]) => indexer(rows.map(({ id }) => id));
    this.calendar = new Calendar(scenario.time);
    const units = unitsOf(scenario);
    this.layers = problem.singleMode ? layersOf(problem) : [undefined];
    this.units = units.flatMap((unit) => this.layers.map((mode) => ({ ...unit, mode })));
    this.periods = scenario.time.periods - problem.firstPeriod;
    this.nodeIndex = indexOf(scenario.nodes);
    const statedIndex = indexOf(units);
    this.unitIndex = (id: string, mode?: string) =>
      statedIndex(id) * this.layers.length + Math.max(0, this.layers.indexOf(mode));
    this.fleetIndex = indexOf(scenario.fleets);
    this.linkIndex = indexOf(scenario.links);
    this.modes = [...new Set(scenario.links.map(({ mode }) => mode))];
  }

  /** The planner's period that starts at or next after a time. */
  periodOf(time: string | number | undefined): number {
    return this.calendar.roundUp(time) - this.problem.firstPeriod;
  }

  /** The first of the planner's periods that starts later than a time, but not before period 0. */
  periodAfter(time: number): number {
    return time < this.startOf(0) ? 0 : this.calendar.roundDown(time) + 1 - this.problem.firstPeriod;
  }

  /** The periods from which some changes hold, and hold no longer. */
  edgesOf(spans: readonly Span[] = []): number[] {
    return spans.flatMap(({ from, until }) => [this.periodOf(from), this.periodOf(until)]);
  }

  startOf(period: number): number {
    return this.calendar.startOf(this.problem.firstPeriod + period);
  }

  timeOf(period: number): string {
    return entryOf(this.times, period, () => this.calendar.format(this.problem.firstPeriod + period));
  }

  countsOf(load: Load, mode?: string): Counts {
    const counts = this.units.map(() => 0);
    for (const [unit, count] of Object.entries(load)) counts[this.unitIndex(unit, mode)] = count;
    return counts;
  }

  loadOf(counts: Counts): Load {
    const lines = new Map<string, number>();
    counts.forEach(
      (count, unit) => count && lines.set(this.units[unit].id, count + (lines.get(this.units[unit].id) ?? 0)),
    );
    return Object.fromEntries(lines);
  }

  /** The departed trips whose vehicles have not been back since before period 0. */
  get underWay(): Trip[] {
    return (this.stillOut ??= this.departedTrips().filter(({ back }) => back >= 0));
  }

  departedTrips(): Trip[] {
    return [...(this.departed ??= this.problem.past.dispatches.map((dispatch) => this.tripOf(dispatch)))];
  }

  get routes(): Routes {
    return routesOf(this.problem);
  }

  tripOf(dispatch: Dispatch): Trip {
    const link = this.scenario.links[this.linkIndex(dispatch.link)];
    const arrive = dispatch.arrive === null ? Infinity : this.periodOf(dispatch.arrive);
    const recalled = dispatch.status === 'recalled';
    const { firstPeriod, terms } = this.problem;
    const fleet = this.scenario.fleets[this.fleetIndex(dispatch.fleet)];
    const [type, { hours }] = [vehicleTypeOf(this.scenario, fleet.id), terms.get(dispatch.id) ?? link];
    const drivesHome = !recalled && (fleet.movement ?? 'shuttle') === 'shuttle';
    return {
      dispatch,
      mode: link.mode,
      origin: this.nodeIndex(link.from),
      destination: this.nodeIndex(recalled ? link.from : link.to),
      depart: this.periodOf(dispatch.depart),
      arrive,
      back: drivesHome ? shuttleFreeAgain(this.scenario, type, firstPeriod + arrive, hours) - firstPeriod : arrive,
      routed: isRouted(fleet),
    };
  }
}

/** The modes that cargo can be bound to: those that lead to a demand, and those that it has already taken. */
function layersOf({ conditions: { scenario }, past }: Problem): (string | undefined)[] {
  const needy = new Set(scenario.demands.map(({ node }) => node));
  const taken = new Set(past.dispatches.map(({ link }) => link));
  const links = scenario.links.filter(({ id, to }) => needy.has(to) || taken.has(id));
  return links.length ? [...new Set(links.map(({ mode }) => mode))] : [undefined];
}
