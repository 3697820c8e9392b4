import type { Board } from '../../board/board.js';
import type { Arc, Lot, Route } from '../../network/types.js';
import type { Fares } from './fares.js';

const WAITED = -1;
const DRAWN = -2;

/** The cheapest way to have one unit in each slot, at the present fares: one pass over the arcs in order of time. */
export class CheapestPaths {
  readonly cost: Float64Array;
  /** By slot: the number of the arc that leads there, or one of the two marks. */
  private readonly came: Int32Array;
  private readonly source: (Lot | undefined)[];
  private readonly lots: Lot[];

  constructor(
    private readonly board: Board,
    private readonly fares: Fares,
    private readonly unit: number,
  ) {
    const { slotCount, lots } = board.network;
    this.cost = new Float64Array(slotCount);
    this.came = new Int32Array(slotCount);
    this.source = new Array<Lot | undefined>(slotCount).fill(undefined);
    this.lots = lots.filter((lot) => lot.unit === unit);
  }

  /** `arcs` are those that may still take cargo, and `lotLimit` says how much of a lot is left. */
  update(arcs: readonly Arc[], lotLimit: (lot: Lot) => number): void {
    const { cost, came, unit } = this;
    const { periods } = this.board.network;
    const { holdFare, vehicleFare, weights } = this.fares;
    cost.fill(Infinity);
    for (const lot of this.lots) if (lotLimit(lot) > 0) this.draw(lot);
    let period = 0;
    for (const arc of arcs) {
      while (period < arc.depart) this.wait(period++);
      const { index, rig, head } = arc;
      const before = cost[arc.tail];
      if (before >= cost[head] || !rig.stowage.alone[unit]) continue;
      const fare =
        weights.cost * arc.tariff.perUnit[unit] +
        holdFare[index] * rig.holdShare[unit] +
        vehicleFare[index] * rig.vehicleShare[unit];
      if (before + fare >= cost[head]) continue;
      cost[head] = before + fare;
      came[head] = index;
    }
    while (period < periods - 1) this.wait(period++);
  }

  routeTo(node: number, at: number): Route | undefined {
    const { periods, arcs: all } = this.board.network;
    const arcs: Arc[] = [];
    let slot = node * periods + at;
    while (this.came[slot] !== DRAWN) {
      if (this.came[slot] === WAITED) slot--;
      else slot = arcs[arcs.push(all[this.came[slot]]) - 1].tail;
    }
    const lot = this.source[slot];
    return lot && { lot, arcs: arcs.reverse(), node, at };
  }

  private draw(lot: Lot): void {
    const { periods, sites } = this.board.network;
    const { tolls, weights } = this.fares;
    let cost = tolls.lot[lot.index];
    for (let period = periods - 1, slot = lot.node * periods + period; period >= lot.from; period--, slot--) {
      if (lot.landed) cost -= weights.cost * sites[lot.node].holdingCost + tolls.storage[slot];
      if (cost >= this.cost[slot]) continue;
      this.cost[slot] = cost;
      this.came[slot] = DRAWN;
      this.source[slot] = lot;
    }
  }

  private wait(period: number): void {
    const { cost } = this;
    const { network, hubs } = this.board;
    const { tolls, weights } = this.fares;
    for (let node = 0, slot = period; node < network.sites.length; node++, slot += network.periods) {
      if (!hubs.storage[slot]) continue;
      const waited = cost[slot] + weights.cost * network.sites[node].holdingCost + tolls.storage[slot];
      if (waited >= cost[slot + 1] - 1e-9) continue;
      cost[slot + 1] = waited;
      this.came[slot + 1] = WAITED;
    }
  }
}
