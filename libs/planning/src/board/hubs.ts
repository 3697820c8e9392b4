import type { Network } from '../network/network.js';
import type { Arc } from '../network/types.js';

/** What a plan does at the nodes, slot by slot: storage, gates, and the costs of holding, opening and cross-docking. */
export class Hubs {
  cost = 0;
  /** Units over a storage limit and containers over a gate's, in all. */
  excess = 0;
  readonly held: Float64Array;
  readonly storage: Float64Array;
  readonly gateRoom: Float64Array;
  /** Dispatches that arrive; and those that arrive and leave, by slot × modes + mode. */
  readonly arrivals: Int32Array;
  readonly arrivalsByMode: Int32Array;
  readonly departuresByMode: Int32Array;
  readonly modeCount: number;

  constructor(private readonly network: Network) {
    const { slotCount, periods, catalog } = network;
    this.modeCount = catalog.modes.length;
    this.held = new Float64Array(slotCount);
    this.storage = network.storageRoom.slice();
    this.gateRoom = network.gateRoom.slice();
    this.arrivals = new Int32Array(slotCount);
    this.arrivalsByMode = new Int32Array(slotCount * this.modeCount);
    this.departuresByMode = new Int32Array(slotCount * this.modeCount);
    for (const { destination, arrive, mode } of network.inbound) {
      this.arrivalsByMode[(destination * periods + arrive) * this.modeCount + catalog.modes.indexOf(mode)]++;
    }
    const landed = network.lots.filter((lot) => lot.landed);
    // Landed cargo makes its first period active whatever the plan does.
    for (const { node, from } of landed) this.arrivals[node * periods + from]++;
    for (const { node, from, quantity } of landed) this.hold(node, from, periods, quantity);
  }

  /** Holds more units, or fewer, from one period up to another. */
  hold(node: number, from: number, until: number, quantity: number): void {
    const { periods, sites } = this.network;
    const { holdingCost, activeCost } = sites[node];
    for (let period = from, slot = node * periods + from; period < until; period++, slot++) {
      const before = this.held[slot];
      const after = (this.held[slot] = before + quantity);
      this.cost += holdingCost * quantity;
      this.excess += Math.max(0, after - this.storage[slot]) - Math.max(0, before - this.storage[slot]);
      if (activeCost && period + 1 < periods && !this.arrivals[slot + 1])
        this.cost += activeCost * (Math.sign(after) - Math.sign(before));
    }
  }

  passGate(slot: number, containers: number): void {
    const before = this.gateRoom[slot];
    this.gateRoom[slot] -= containers;
    this.excess += Math.max(0, -this.gateRoom[slot]) - Math.max(0, -before);
  }

  /** Counts an arc's dispatch in (1) or out (-1). */
  count(arc: Arc, change: 1 | -1): void {
    const arriving = arc.head * this.modeCount + arc.mode;
    const leaving = arc.tail * this.modeCount + arc.mode;
    if (change > 0) this.cost += this.openingCost(arc);
    this.arrivals[arc.head] += change;
    this.arrivalsByMode[arriving] += change;
    this.departuresByMode[leaving] += change;
    if (change < 0) this.cost -= this.openingCost(arc);
  }

  /** What the nodes at its ends would charge for a new dispatch on an arc. */
  openingCost({ head, tail, mode, to }: Arc): number {
    const { arrivalsByMode, departuresByMode, modeCount } = this;
    let cost = this.isActive(head) ? 0 : this.network.sites[to].activeCost;
    for (const rule of this.network.crossDocks) {
      if (
        rule.from === mode &&
        !arrivalsByMode[head * modeCount + mode] &&
        departuresByMode[head * modeCount + rule.to]
      )
        cost += rule.cost;
      if (
        rule.to === mode &&
        !departuresByMode[tail * modeCount + mode] &&
        arrivalsByMode[tail * modeCount + rule.from]
      )
        cost += rule.cost;
    }
    return cost;
  }

  /** What the nodes charge for a dispatch on an arc, whether it has been counted in or not. */
  dispatchCost(arc: Arc, counted: boolean): number {
    if (counted) this.count(arc, -1);
    const cost = this.openingCost(arc);
    if (counted) this.count(arc, 1);
    return cost;
  }

  isActive(slot: number): boolean {
    return this.arrivals[slot] > 0 || (slot % this.network.periods > 0 && this.held[slot - 1] > 0);
  }

  /** Accepts the present overflow as the limit: cargo that has landed where there is no room stays there. */
  tolerateOverflow(): void {
    this.held.forEach((units, slot) => {
      this.excess -= Math.max(0, units - this.storage[slot]);
      this.storage[slot] = Math.max(units, this.storage[slot]);
    });
  }
}
