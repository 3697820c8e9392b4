import { entryOf, groupBy } from '#collections';
import type { Departure } from '../network/types.js';
import type { Arc } from './arcs.js';
import { emptyRuns, type OnUnload, Rides } from './rides.js';
import type { Run } from './runs.js';
import type { Balance, Limit, Usage } from './usage.js';

/** Which ways count. */
export interface Outlook {
  /** The first period in which cargo may set out. */
  from: number;
  throughClosures: boolean;
  /** Whether supply and vehicles that the plan uses later may go now: a late demand has both, only not soon enough. */
  borrows: boolean;
  /** Modes that are left out. */
  avoids?: number[];
}

/** An obstacle, and when a way meets it. */
export interface Conflict {
  obstacle: Limit;
  period: number;
}

/** A link on a way. */
export interface Step extends Departure {
  closed: boolean;
  /** Whether the unit fits on vehicles that leave anyway; or is not aboard yet, as a vehicle comes to fetch it. */
  joins?: boolean;
  empty?: boolean;
  /** Where a touring vehicle unloads: the price of its way home. */
  homePrice?: number;
}

/** What so many more units on one vehicle add to a step's costs. */
export function priceOf({ lane, joins, empty, homePrice = 0 }: Step, unit: number, count: number): number {
  const { perDispatch, perVehicle, perHold, perUnit } = lane.tariff;
  if (empty) return perDispatch + perVehicle;
  const vehicle = perDispatch + perVehicle + perHold * Math.ceil(count * lane.rig.holdShare[unit]) + homePrice;
  return perUnit[unit] * count + (joins ? 0 : vehicle);
}

/** A way for one more unit to a node, with all that would have to give. */
export interface Way {
  unit: number;
  arrives: number;
  steps: Step[];
  conflicts: Conflict[];
}

interface Labels {
  /** By slot: the fewest conflicts on a way there, and a little more for its price. */
  trouble: Float64Array;
  /** The arc that leads to each slot, or one of the two marks, or from `RODE` downwards the place of a run. */
  via: Int32Array;
  runs: Run[];
  rides?: Rides;
}

const [DRAWN, WAITED, RODE] = [-1, -2, -3];
// Where stock exists and one thing keeps it away, that says more than an empty depot nearby.
const PER_LACK = 1.5;
// Price only decides between ways with as many conflicts; and an open way beats a closed one at the same price.
const PER_PRICE = 1e-9;
const PER_CLOSURE = 1e-11;

/** Finds the way with the fewest obstacles, by one pass over the departures in order of time. */
export class Ways {
  private readonly labels = new Map<string, Labels>();
  private readonly empties = new Map<string, Map<number, Run[]>>();
  private readonly leaving;

  constructor(private readonly usage: Usage) {
    this.leaving = groupBy(usage.arcs, ({ depart }) => depart);
  }

  /** The best way for any of these units to be at a node between two periods, or undefined if there is none at all. */
  best(units: number[], node: number, [first, last]: [number, number], outlook: Outlook): Way | undefined {
    const { times, timeOf } = this.usage;
    let best: { unit: number; slot: number; trouble: number } | undefined;
    for (const unit of units) {
      const { trouble } = this.labelsOf(unit, outlook);
      for (let slot = node * times.length + timeOf[first]; times[slot - node * times.length] <= last; slot++)
        if (trouble[slot] < (best?.trouble ?? Infinity)) best = { unit, slot, trouble: trouble[slot] };
    }
    return best && this.trace(best.unit, best.slot, outlook);
  }

  /** The first period in which any of these units could be at a node, were nothing in the way. */
  soonest(units: number[], node: number): number {
    const { times } = this.usage;
    const firsts = units.map((unit) =>
      this.labelsOf(unit, { from: 0, throughClosures: true, borrows: false })
        .trouble.subarray(node * times.length, (node + 1) * times.length)
        .findIndex((trouble) => trouble < Infinity),
    );
    return Math.min(...firsts.filter((turn) => turn >= 0).map((turn) => times[turn]));
  }

  private labelsOf(unit: number, outlook: Outlook): Labels {
    const throughClosures = outlook.throughClosures && this.usage.catalog.problem.conditions.closures.size > 0;
    const key = [unit, outlook.from, throughClosures, outlook.borrows, ...(outlook.avoids ?? [])].join();
    return entryOf(this.labels, key, () => this.label(unit, outlook));
  }

  private label(unit: number, outlook: Outlook): Labels {
    const { usage } = this;
    const { times } = usage;
    const trouble = new Float64Array(usage.catalog.scenario.nodes.length * times.length).fill(Infinity);
    const via = new Int32Array(trouble.length);
    const reach = (slot: number, total: number, step: number) => {
      if (total < trouble[slot]) [trouble[slot], via[slot]] = [total, step];
    };
    const runs: Run[] = [];
    const rides = this.ridesFor(unit, outlook, trouble, (slot, run, conflicts) => {
      const price = PER_PRICE * Math.min(1e7, run.price + run.fleet.homePrice[run.node]);
      const total = run.before + conflicts + price + PER_CLOSURE * run.closures;
      if (total < trouble[slot]) reach(slot, total, RODE - (runs.push(run) - 1));
    });
    const stocks = usage.balances.filter((balance) => balance.unit === unit);
    for (let turn = usage.timeOf[outlook.from]; turn < times.length; turn++) {
      const period = times[turn];
      for (const stock of stocks) {
        const lack = this.lackAt(stock, period, outlook);
        if (!lack || stock.supplied) reach(stock.node * times.length + turn, lack ? PER_LACK : 0, DRAWN);
      }
      rides?.pass(turn);
      for (const arc of this.leaving.get(period) ?? []) {
        if (outlook.avoids?.includes(arc.lane.mode)) continue;
        const closed = usage.closed[arc.index];
        if (trouble[arc.tail] === Infinity || !arc.lane.rig.carries(unit) || (closed && !outlook.throughClosures))
          continue;
        const price = PER_PRICE * Math.min(1e7, priceOf(this.stepOn(arc, unit), unit, 1)) + (closed ? PER_CLOSURE : 0);
        reach(arc.head, trouble[arc.tail] + usage.obstaclesOn(arc, unit, outlook.borrows).length + price, arc.index);
      }
      for (let slot = turn; turn + 1 < times.length && slot < trouble.length; slot += times.length)
        reach(slot + 1, trouble[slot] + (usage.storageRoom[slot] < 1 ? 1 : 0), WAITED);
    }
    return { trouble, via, runs, rides };
  }

  private ridesFor(unit: number, outlook: Outlook, trouble: Float64Array, onUnload: OnUnload): Rides | undefined {
    const { usage } = this;
    if (!usage.routedFleets.length) return undefined;
    const key = [outlook.from, outlook.throughClosures, outlook.borrows].join();
    const empties = entryOf(this.empties, key, () => emptyRuns(usage, outlook));
    return new Rides(usage, outlook, unit, empties, trouble, onUnload);
  }

  private stepOn(arc: Arc, unit: number): Step {
    const { lane, depart, index } = arc;
    return { lane, depart, closed: this.usage.closed[index], joins: this.usage.hasSpareRoom(arc, unit) };
  }

  private lackAt(
    { node, unit, unused, undrawn, lastSupply }: Balance,
    period: number,
    { borrows }: Outlook,
  ): Limit | undefined {
    const turn = this.usage.timeOf[period];
    if (unused[turn] >= 1 || (borrows && undrawn[turn] >= 1)) return undefined;
    const { scenario, units } = this.usage.catalog;
    return {
      kind: period < lastSupply ? 'stock-late' : 'no-stock',
      node: scenario.nodes[node].id,
      unit: units[unit].id,
    };
  }

  private trace(unit: number, end: number, outlook: Outlook): Way {
    const { usage } = this;
    const { times } = usage;
    const { scenario } = usage.catalog;
    const { via, runs, rides } = this.labelsOf(unit, outlook);
    const [steps, conflicts]: [Step[], Conflict[]] = [[], []];
    let slot = end;
    while (via[slot] !== DRAWN) {
      if (rides && via[slot] <= RODE) {
        const run = runs[RODE - via[slot]];
        const ride = rides.trace(run, slot % times.length);
        steps.unshift(...ride.steps);
        conflicts.unshift(...ride.conflicts);
        slot = run.boarded;
        continue;
      }
      const arc = usage.arcs[via[slot]] as Arc | undefined;
      slot = arc?.tail ?? slot - 1;
      const [period, node] = [times[slot % times.length], scenario.nodes[Math.floor(slot / times.length)].id];
      if (arc) {
        steps.unshift(this.stepOn(arc, unit));
        conflicts.unshift(...usage.obstaclesOn(arc, unit, outlook.borrows).map((obstacle) => ({ obstacle, period })));
      } else if (usage.storageRoom[slot] < 1 && (steps.length || !usage.keepsOpened(slot)))
        conflicts.unshift({ obstacle: { kind: 'store-full', node }, period });
    }
    const leaves = times[slot % times.length];
    const stock = usage.balances.find((one) => one.unit === unit && one.node === Math.floor(slot / times.length));
    const lack = stock && this.lackAt(stock, leaves, outlook);
    if (lack) conflicts.unshift({ obstacle: lack, period: leaves });
    return { unit, arrives: times[end % times.length], steps, conflicts };
  }
}
