import { entryOf } from '#collections';
import { type Fleet, HOUR_MS, type Leg, standingPeriods } from '#domain';
import { DrivingDays, HoursLeft } from '../network/driving-days.js';
import { lanesByNode, latestUses, leastLabels } from '../network/shortest-paths.js';
import type { Lane } from '../network/types.js';
import { IdleTimes } from './idle-times.js';
import type { Usage } from './usage.js';

/** What an explanation needs to know of a `tour` or `free` fleet. */
export class RoutedFleet {
  readonly base: number;
  readonly returns: boolean;
  readonly standing: number;
  readonly maxPeriods: number;
  readonly idle: IdleTimes;
  /** Under `maxHoursPerDay`: what the plan leaves to each vehicle. One that it does not use stands for all such. */
  readonly hours: HoursLeft[];
  readonly lanesOutOf: Lane[][];
  /** By node: the fewest periods that the way home takes, and its least price. A free vehicle has none. */
  readonly homePeriods: Float64Array;
  readonly homePrice: Float64Array;
  private readonly lanesInto: Lane[][];
  private readonly lastHome = new Map<boolean, Float64Array>();

  constructor(
    private readonly usage: Usage,
    readonly fleet: Fleet,
    readonly lanes: Lane[],
    chains: Leg[][],
  ) {
    const { catalog } = usage;
    const nodes = catalog.scenario.nodes.length;
    this.base = catalog.nodeIndex(fleet.base);
    this.returns = fleet.movement === 'tour';
    this.standing = standingPeriods(catalog.scenario, lanes[0].rig.vehicleType);
    this.maxPeriods = Math.floor(((fleet.maxTripHours ?? Infinity) * HOUR_MS) / catalog.calendar.periodMs + 1e-9);
    this.idle = new IdleTimes(catalog, fleet, chains, this.standing);
    const days = DrivingDays.of(catalog, catalog.fleetIndex(fleet.id));
    const used = days ? chains.map(([{ manifest }]) => days.leftTo(manifest.vehicle)) : [];
    this.hours = days && used.length < fleet.count ? [...used, new HoursLeft(days)] : used;
    [this.lanesOutOf, this.lanesInto] = [lanesByNode(nodes, lanes, 'from'), lanesByNode(nodes, lanes, 'to')];
    this.homePeriods = this.leastHome(({ travel }) => travel);
    this.homePrice = this.leastHome(({ tariff }) => tariff.perDispatch + tariff.perVehicle);
  }

  /** Whether a vehicle that is ready at a node in a period gets home inside the horizon, with or without the bans. */
  getsHome(node: number, period: number, heedsBans: boolean): boolean {
    if (!this.returns || node === this.base) return true;
    const { capacities, catalog } = this.usage;
    const last = entryOf(this.lastHome, heedsBans, () =>
      heedsBans
        ? latestUses(this.lanesInto, capacities, [[this.base, catalog.periods - 1]])
        : leastLabels(this.lanesInto, [[this.base, 1 - catalog.periods]], ({ travel }, sum) => sum + travel).map(
            (label) => -label,
          ),
    );
    return period <= last[node];
  }

  /** By lanes that are ever open; where those lead nowhere, by any; and else nothing, as `getsHome` says the rest. */
  private leastHome(sizeOf: (lane: Lane) => number): Float64Array {
    if (!this.returns) return new Float64Array(this.lanesInto.length);
    const [open, any] = [true, false].map((mustOpen) =>
      leastLabels(this.lanesInto, [[this.base, 0]], (lane, sum) =>
        mustOpen && lane.open.nextRun(0, 1) === Infinity ? Infinity : sum + sizeOf(lane),
      ),
    );
    return open.map((least, node) => [least, any[node]].find(Number.isFinite) ?? 0);
  }
}
