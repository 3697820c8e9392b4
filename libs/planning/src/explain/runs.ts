import { isDeepStrictEqual } from 'node:util';
import FlatQueue from 'flatqueue';
import { entryOf } from '#collections';
import type { Lane } from '../network/types.js';
import type { RoutedFleet } from './routed-fleet.js';
import { type Limit, limitsIn, type Usage } from './usage.js';
import type { Outlook, Conflict, Step } from './ways.js';

/** How far one more routed vehicle has come: empty on its way to the cargo, or with it aboard. */
export interface Run {
  fleet: RoutedFleet;
  node: number;
  period: number;
  /** The periods on the road and at stops: in all, and since it left the base; and the stops since then. */
  busy: number;
  spent: number;
  stops: number;
  /** When the plan needs the vehicle again; undefined where it takes a vehicle that the fleet lacks. */
  neededAt: number | undefined;
  /** The slot in which the cargo came aboard, and the trouble of having it there. */
  boarded: number;
  before: number;
  conflicts: readonly Conflict[];
  closures: number;
  price: number;
  step?: Step;
  parent?: Run;
}

// Of two runs with as many conflicts, one on open links is kept beside an earlier one.
const PER_CLOSURE = 0.01;

/** Ranks runs, whatever their price. Trouble comes in halves. */
export function rankOf({ before, conflicts, closures, neededAt }: Run): number {
  return (
    Math.floor(2 * before) / 2 + conflicts.length + Number(neededAt === undefined) + PER_CLOSURE * Math.sign(closures)
  );
}

/** What runs are compared by. A limit that is broken already counts in the rank, and then no further. */
interface Merit {
  period: number;
  rank: number;
  /** The periods until the vehicle is needed again, and what the trip has used of its limits. */
  spare: number;
  spent: number;
  stops: number;
}

type Label = Merit & { run: Run; isBeaten: boolean };

/** Each respect in which the first is worse can cost it one conflict at most. */
const dominates = (a: Merit, b: Merit) =>
  a.period <= b.period &&
  a.rank + Number(a.spare < b.spare) + Number(a.spent > b.spent) + Number(a.stops > b.stops) <= b.rank;

/**
 * Label setting over the lanes of routed fleets. A vehicle can wait anywhere, so a later run only counts where it has
 * fewer conflicts or more time to spare. The work then follows the number of lanes, and not of their departures.
 */
export class Runs {
  private readonly queue = new FlatQueue<Label>();
  /** By fleet and node. */
  private readonly labels = new Map<RoutedFleet, (Label[] | undefined)[]>();

  /** Without a unit, the vehicles are empty. */
  constructor(
    private readonly usage: Usage,
    private readonly outlook: Outlook,
    private readonly unit?: number,
  ) {}

  add(run: Run): void {
    const merit = this.meritOf(run, run.node, run.period, 0, rankOf(run));
    if (this.isDominated(run.fleet, run.node, merit)) return;
    const [label, byNode] = [{ ...merit, run, isBeaten: false }, entryOf(this.labels, run.fleet, () => [])];
    const rivals = byNode[run.node] ?? [];
    for (const rival of rivals) rival.isBeaten = dominates(label, rival);
    byNode[run.node] = [...rivals.filter(({ isBeaten }) => !isBeaten), label];
    this.queue.push(label, run.period);
  }

  /** The runs that arrive up to and with a period, in order of time. */
  *until(period: number): Generator<Run> {
    for (let label = this.queue.peek(); label && label.period <= period; label = this.queue.peek()) {
      this.queue.pop();
      if (label.isBeaten) continue;
      const { run } = label;
      const rank = rankOf(run);
      for (const lane of run.fleet.lanesOutOf[run.node]) {
        if (this.unit !== undefined && !lane.rig.carries(this.unit)) continue;
        const atBest = this.meritOf(run, lane.to, run.period + lane.travel, lane.travel, rank);
        if (lane.to === run.fleet.base || !this.isDominated(run.fleet, lane.to, atBest)) this.drive(run, lane);
      }
      yield run;
    }
  }

  private meritOf(run: Run, node: number, period: number, driven: number, rank: number): Merit {
    const { maxPeriods, homePeriods, fleet } = run.fleet;
    const spare = this.outlook.borrows ? Infinity : (run.neededAt ?? Infinity) - period;
    const [isShort, isLong] = [spare < homePeriods[node], run.spent + driven + homePeriods[node] > maxPeriods];
    return {
      period,
      rank: rank + Number(isShort) + Number(isLong),
      spare: isShort ? Infinity : spare,
      spent: isLong || maxPeriods === Infinity ? 0 : run.spent + driven,
      stops: fleet.maxStops === undefined ? 0 : run.stops,
    };
  }

  private isDominated(fleet: RoutedFleet, node: number, merit: Merit): boolean {
    for (const rival of this.labels.get(fleet)?.[node] ?? []) if (dominates(rival, merit)) return true;
    return false;
  }

  /** Leaves at once, whatever is in the way; when the daily hours allow; and when nothing is in the way. */
  private drive(run: Run, lane: Lane): void {
    const now = Math.max(run.period, lane.first);
    if (now >= lane.end) return;
    const clear = this.usage.capacities.nextDeparture(lane, now);
    if (clear < Infinity) this.leave(run, lane, clear, false);
    if (clear === now) return;
    const inHours = this.usage.nextInHours(lane, now);
    for (const depart of new Set([now, inHours]))
      if (depart < Math.min(clear, lane.end)) this.leave(run, lane, depart, true);
  }

  private leave(run: Run, lane: Lane, depart: number, isHindered: boolean): void {
    const obstacles = isHindered ? this.usage.allObstaclesOn({ lane, depart }, false) : [];
    const closed = obstacles.some(({ kind }) => kind === 'route-closed');
    if (closed && !this.outlook.throughClosures) return;
    const limits = limitsIn(obstacles);
    const isHome = lane.to === run.fleet.base && run.spent + lane.travel <= run.fleet.maxPeriods;
    this.add({
      fleet: run.fleet,
      node: lane.to,
      period: depart + lane.travel,
      busy: run.busy + lane.travel,
      spent: isHome ? 0 : run.spent + lane.travel,
      stops: isHome ? 0 : run.stops,
      neededAt: run.neededAt,
      boarded: run.boarded,
      before: run.before,
      conflicts: withConflicts(run.conflicts, limits, depart),
      closures: run.closures + Number(closed),
      price: run.price + lane.tariff.perDispatch + lane.tariff.perVehicle,
      step: { lane, depart, closed, empty: this.unit === undefined },
      parent: run,
    });
  }
}

/** An obstacle that a run meets again, such as the night, counts once. */
export function withConflicts(
  conflicts: readonly Conflict[],
  limits: readonly Limit[],
  period: number,
): readonly Conflict[] {
  if (!limits.length) return conflicts;
  const isKnown = (limit: Limit) =>
    conflicts.some(({ obstacle }) => obstacle.kind === limit.kind && isDeepStrictEqual(obstacle, limit));
  return [...conflicts, ...limits.filter((limit) => !isKnown(limit)).map((obstacle) => ({ obstacle, period }))];
}
