import type { Footprint } from '../loading/rig.js';
import type { Resource } from './resource.js';
import type { Roster } from './roster.js';
import { firstPeriodWhere } from './timeline.js';
import { type Lane, spanOf, type Use } from './types.js';

/** What is left of every resource. This is all that the solvers know of the rules that limit dispatches. */
export class Capacities {
  /** `rosters` are by fleet, for the shuttles that have a `maxHoursPerDay`; empty where there are none. */
  constructor(
    readonly resources: readonly Resource[],
    readonly rosters: readonly (Roster | undefined)[],
  ) {}

  /** A copy `forPlan` can give back what it takes. */
  copy(forPlan = false): Capacities {
    return new Capacities(
      this.resources.map((resource) => resource.copy()),
      this.rosters.map((roster) => roster?.copy(forPlan)),
    );
  }

  /** How many trips no vehicle has the hours for. */
  get unassigned(): number {
    let count = 0;
    for (const roster of this.rosters) count += roster?.unassigned ?? 0;
    return count;
  }

  spareOf(use: Use, depart: number): number {
    return Math.max(0, this.resources[use.resource].spare(depart + use.offset, spanOf(use, depart)));
  }

  /** How many more vehicles, or holds, could leave on a lane in a period. */
  spare(lane: Lane, depart: number, per: Use['per']): number {
    let spare = Infinity;
    for (const use of lane.uses) if (use.per === per) spare = Math.min(spare, this.spareOf(use, depart));
    const roster = spare && per === 'vehicles' && this.rosterOf(lane);
    return roster ? Math.min(spare, roster.spare({ lane, depart })) : spare;
  }

  /** The first period from `from` on in which one more vehicle could leave on a lane; or infinity. */
  nextDeparture(lane: Lane, from: number): number {
    const { open, uses } = lane;
    for (let tried = -1; tried !== from;) {
      tried = from = open.nextRun(from, 1);
      for (let turn = 0; turn < uses.length && from < Infinity; turn++) {
        const { resource, offset, span, spanAt } = uses[turn];
        from = this.resources[resource].next(from + offset, span) - offset;
        if (spanAt && from === tried) {
          // No departure up to a period without room ends before it.
          const full = this.resources[resource].firstFull(from + offset, spanAt(from));
          if (full < Infinity) from = full + 1 - offset;
        }
      }
      if (from === Infinity) break;
      if (from === tried) from += this.waitForHours(lane, from);
    }
    return from;
  }

  /** The first period after one in which a lane's resources may have more room; or infinity. */
  nextChange(lane: Lane, period: number): number {
    const next = lane.uses.map(
      ({ resource, offset }) => this.resources[resource].room.nextChange(period + offset) - offset,
    );
    const first = Math.min(...next, this.rosterOf(lane) ? period + this.stepOf(lane) : Infinity);
    return first < Infinity ? this.nextDeparture(lane, first) : Infinity;
  }

  /** The last period up to and with `last` in which one more vehicle could leave; or a negative number. */
  previousDeparture(lane: Lane, last: number): number {
    const { open, uses } = lane;
    for (let tried = NaN; tried !== last && last >= 0;) {
      tried = last = open.previousRun(last, 1);
      for (let turn = 0; turn < uses.length && last >= 0; turn++) {
        const { resource, offset, span, spanAt } = uses[turn];
        last = this.resources[resource].previous(last + offset, span) - offset;
        if (spanAt && last === tried) {
          const full = this.resources[resource].firstFull(last + offset, spanAt(last));
          if (full < Infinity)
            last = firstPeriodWhere(0, last, (depart) => depart + offset + spanAt(depart) > full) - 1;
        }
      }
      if (last === tried && last >= 0) last -= this.waitForHours(lane, last);
    }
    return last;
  }

  /** Sends more holds and vehicles, or fewer. Returns how much that adds to the use beyond capacity. */
  take(lane: Lane, depart: number, { holds, vehicles }: Footprint): number {
    let excess = 0;
    if (vehicles) this.rosterOf(lane)?.take({ lane, depart }, vehicles);
    for (const use of lane.uses) {
      const amount = use.per === 'holds' ? holds : vehicles;
      if (amount) excess += this.resources[use.resource].take(depart + use.offset, spanOf(use, depart), amount);
    }
    return excess;
  }

  private rosterOf({ fleet }: Lane): Roster | undefined {
    return this.rosters.length ? this.rosters[fleet] : undefined;
  }

  /** How far to look on where no vehicle of a plan has the hours; else 0. Bounds must not skip periods, so they ignore hours. */
  private waitForHours(lane: Lane, depart: number): number {
    const roster = this.rosterOf(lane);
    return roster?.isFlexible && !roster.spare({ lane, depart }) ? this.stepOf(lane) : 0;
  }

  /** About half an hour, and at least a period. */
  private stepOf(lane: Lane): number {
    return Math.ceil(30 / (this.rosterOf(lane)?.days.catalog.scenario.time.periodMinutes ?? 30));
  }
}
