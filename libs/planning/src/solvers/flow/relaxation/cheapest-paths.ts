import type { Lot } from '../../../network/types.js';
import type { Arc, Path, TimeSpaceNetwork } from '../time-space.js';
import type { ArcCosts } from './arc-costs.js';

const WAITED = -1;
/** Marks from here down stand for lots. */
const DRAWN = -2;

/** The cheapest way to have each unit in each slot, at the present costs: one pass over the arcs in order of time. */
export class CheapestPaths {
  /** By slot × units + unit. */
  readonly cost: Float64Array;
  /** The number of the arc that leads there, or one of the marks. */
  private readonly came: Int32Array;

  constructor(
    private readonly network: TimeSpaceNetwork,
    private readonly costs: ArcCosts,
  ) {
    const { slotCount, unitCount } = network;
    this.cost = new Float64Array(slotCount * unitCount);
    this.came = new Int32Array(slotCount * unitCount);
  }

  update(arcs: readonly Arc[]): void {
    const { cost, came } = this;
    const { periods, lots, unitCount } = this.network;
    const { holdPrice, vehiclePrice } = this.costs;
    const costWeight = this.costs.weights.cost;
    cost.fill(Infinity);
    for (const lot of lots) this.draw(lot);
    let period = 0;
    for (const arc of arcs) {
      while (period < arc.depart) this.wait(period++);
      const { index } = arc;
      const { holdShare, vehicleShare, stowage } = arc.rig;
      const { perUnit } = arc.tariff;
      const hold = holdPrice[index];
      const vehicle = vehiclePrice[index];
      for (
        let unit = 0, tail = arc.tail * unitCount, head = arc.head * unitCount;
        unit < unitCount;
        unit++, tail++, head++
      ) {
        const there = cost[tail] + costWeight * perUnit[unit] + hold * holdShare[unit] + vehicle * vehicleShare[unit];
        if (there < cost[head] && stowage.alone[unit]) {
          cost[head] = there;
          came[head] = index;
        }
      }
    }
    while (period < periods - 1) this.wait(period++);
  }

  /** By slot. */
  costsOf(unit: number): Float64Array {
    const { slotCount, unitCount } = this.network;
    const costs = new Float64Array(slotCount);
    for (let slot = 0; slot < slotCount; slot++) costs[slot] = this.cost[slot * unitCount + unit];
    return costs;
  }

  routeTo(node: number, at: number, unit: number): Path {
    const { periods, unitCount, lots, arcs: all } = this.network;
    const arcs: Arc[] = [];
    for (let slot = node * periods + at; ;) {
      const came = this.came[slot * unitCount + unit];
      if (came <= DRAWN) return { lot: lots[DRAWN - came], arcs: arcs.reverse(), node, at };
      if (came === WAITED) slot--;
      else slot = arcs[arcs.push(all[came]) - 1].tail;
    }
  }

  private draw(lot: Lot): void {
    const { periods, sites, unitCount } = this.network;
    const { duals, weights } = this.costs;
    let cost = duals.lot[lot.index];
    for (let period = periods - 1, slot = lot.node * periods + period; period >= lot.from; period--, slot--) {
      if (lot.landed) cost -= weights.cost * sites[lot.node].holdingCost + duals.storage[slot];
      const cell = slot * unitCount + lot.unit;
      if (cost >= this.cost[cell]) continue;
      this.cost[cell] = cost;
      this.came[cell] = DRAWN - lot.index;
    }
  }

  private wait(period: number): void {
    const { cost, came } = this;
    const { sites, periods, unitCount } = this.network;
    const storage = this.network.storageRoom;
    const { duals, weights } = this.costs;
    for (let node = 0, slot = period; node < sites.length; node++, slot += periods) {
      if (!storage[slot]) continue;
      const rent = weights.cost * sites[node].holdingCost + duals.storage[slot];
      for (let cell = slot * unitCount, end = cell + unitCount; cell < end; cell++) {
        if (!(cost[cell] + rent < cost[cell + unitCount] - 1e-9)) continue;
        cost[cell + unitCount] = cost[cell] + rent;
        came[cell + unitCount] = WAITED;
      }
    }
  }
}
