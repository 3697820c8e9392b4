import { entryOf, groupBy } from '../collections.js';
import type { Arc } from './arcs.js';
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
export interface Snag {
  obstacle: Limit;
  period: number;
}

/** A way for one more unit to a node, with all that would have to give. */
export interface Way {
  unit: number;
  arrives: number;
  arcs: Arc[];
  snags: Snag[];
}

interface Labels {
  /** By slot: the fewest snags on a way there, and a little more for its price. */
  trouble: Float64Array;
  /** The arc that leads to each slot, or one of the two marks. */
  via: Int32Array;
}

const [DRAWN, WAITED] = [-1, -2];
// Where stock exists and one thing keeps it away, that says more than an empty depot nearby.
const PER_LACK = 1.5;
// Price only decides between ways with as many snags; and an open way beats a closed one at the same price.
const PER_PRICE = 1e-9;
const PER_CLOSURE = 1e-11;

/** Finds the way with the fewest obstacles, by one pass over the departures in order of time. */
export class Ways {
  private readonly labels = new Map<string, Labels>();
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
    const key = [unit, outlook.from, outlook.throughClosures, outlook.borrows, ...(outlook.avoids ?? [])].join();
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
    const stocks = usage.balances.filter((balance) => balance.unit === unit);
    for (let turn = usage.timeOf[outlook.from]; turn < times.length; turn++) {
      const period = times[turn];
      for (const stock of stocks) {
        const lack = this.lackAt(stock, period, outlook);
        if (!lack || stock.supplied) reach(stock.node * times.length + turn, lack ? PER_LACK : 0, DRAWN);
      }
      for (const arc of this.leaving.get(period) ?? []) {
        if (outlook.avoids?.includes(arc.lane.mode)) continue;
        const closed = usage.closed[arc.index];
        if (trouble[arc.tail] === Infinity || !arc.lane.rig.carries(unit) || (closed && !outlook.throughClosures))
          continue;
        const price = PER_PRICE * Math.min(1e7, this.priceOn(arc, unit, 1)) + (closed ? PER_CLOSURE : 0);
        reach(arc.head, trouble[arc.tail] + usage.obstaclesOn(arc, unit, outlook.borrows).length + price, arc.index);
      }
      for (let slot = turn; turn + 1 < times.length && slot < trouble.length; slot += times.length)
        reach(slot + 1, trouble[slot] + (usage.storageRoom[slot] < 1 ? 1 : 0), WAITED);
    }
    return { trouble, via };
  }

  /** What so many more units on one vehicle of an arc add to the link's costs. */
  priceOn(arc: Arc, unit: number, count: number): number {
    const { perDispatch, perVehicle, perHold, perUnit } = arc.lane.tariff;
    const vehicle = perDispatch + perVehicle + perHold * Math.ceil(count * arc.lane.rig.holdShare[unit]);
    return perUnit[unit] * count + (this.usage.hasSpareRoom(arc, unit) ? 0 : vehicle);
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
    const { via } = this.labelsOf(unit, outlook);
    const [arcs, snags]: [Arc[], Snag[]] = [[], []];
    let slot = end;
    while (via[slot] !== DRAWN) {
      const arc = usage.arcs[via[slot]] as Arc | undefined;
      slot = arc?.tail ?? slot - 1;
      const [period, node] = [times[slot % times.length], scenario.nodes[Math.floor(slot / times.length)].id];
      if (arc) {
        arcs.unshift(arc);
        snags.unshift(...usage.obstaclesOn(arc, unit, outlook.borrows).map((obstacle) => ({ obstacle, period })));
      } else if (usage.storageRoom[slot] < 1 && (arcs.length || !usage.keepsOpened(slot)))
        snags.unshift({ obstacle: { kind: 'store-full', node }, period });
    }
    const leaves = times[slot % times.length];
    const stock = usage.balances.find((one) => one.unit === unit && one.node === Math.floor(slot / times.length));
    const lack = stock && this.lackAt(stock, leaves, outlook);
    if (lack) snags.unshift({ obstacle: lack, period: leaves });
    return { unit, arrives: times[end % times.length], arcs, snags };
  }
}
