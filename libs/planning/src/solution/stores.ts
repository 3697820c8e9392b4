import type { Network } from '../network/network.js';
import { Timeline } from '../network/timeline.js';
import { arrivalOf, type Departure } from '../network/types.js';
import { type Call, NodeCharges } from './node-charges.js';

/** What a solution holds at the nodes, against their storage, and what the nodes charge for it all. */
export class Stores {
  cost = 0;
  /** Units over a storage limit, summed over the periods. */
  excess = 0;
  /** By node: the storage that is left; undefined where there is no limit. */
  readonly room: (Timeline | undefined)[];
  /** By node: whether cargo can wait there with no limit and at no cost. */
  readonly isFree: boolean[];
  private readonly charges?: NodeCharges;
  /** By node, where being active has a cost: the dispatches that arrive, plus the units carried in. */
  private readonly activity: (Timeline | undefined)[];

  constructor(private readonly network: Network) {
    const { sites, periods, lots } = network;
    this.room = sites.map(({ storage }) => (storage.least(0, periods) < Infinity ? storage.copy() : undefined));
    this.isFree = sites.map(({ holdingCost, activeCost }, node) => !this.room[node] && !holdingCost && !activeCost);
    this.activity = sites.map(({ activeCost }) => (activeCost ? new Timeline(0) : undefined));
    const isActive = (slot: number) => !!this.activity[Math.floor(slot / periods)]?.at(slot % periods);
    if (NodeCharges.apply(network)) this.charges = new NodeCharges(network, isActive);
    for (const { node, from, landed } of lots) if (landed) this.activity[node]?.add(from, from + 1, 1);
    for (const { node, from, quantity, landed } of lots) if (landed) this.hold(node, from, periods, quantity);
  }

  /** Holds more units, or fewer, from one period up to another. */
  hold(node: number, from: number, until: number, quantity: number): void {
    if (from >= until) return;
    const { holdingCost, activeCost } = this.network.sites[node];
    this.cost += holdingCost * quantity * (until - from);
    this.excess += this.room[node]?.add(from, until, -quantity) ?? 0;
    const causes = this.activity[node];
    if (!causes) return;
    const [first, end] = [from + 1, Math.min(until + 1, this.network.periods)];
    const before = causes.sum(first, end, Math.sign);
    causes.add(first, end, quantity);
    this.cost += activeCost * (causes.sum(first, end, Math.sign) - before);
  }

  /** About what it costs for each of so many more units to wait at a node. */
  waitingCost(node: number, from: number, until: number, quantity: number): number {
    const { holdingCost, activeCost } = this.network.sites[node];
    const idle = this.activity[node]?.sum(from + 1, until + 1, isZero) ?? 0;
    return holdingCost * (until - from) + (activeCost * idle) / quantity;
  }

  /** Counts a dispatch in (1) or out (-1). */
  count(departure: Departure, change: 1 | -1): void {
    if (!this.charges) return;
    const [causes, arrive] = [this.activity[departure.lane.to], arrivalOf(departure)];
    if (change < 0) causes?.add(arrive, arrive + 1, -1);
    this.cost += this.charges.count(this.callOf(departure), change);
    if (change > 0) causes?.add(arrive, arrive + 1, 1);
  }

  /** What the nodes at its ends would charge for a new dispatch. */
  costOfNew(departure: Departure): number {
    return this.charges?.costOfNew(this.callOf(departure)) ?? 0;
  }

  /**
   * Accepts the present overflow as the limit, for this solution and for every later one: cargo that has landed where
   * there is no room stays there.
   */
  tolerateOverflow(): void {
    const { sites, periods } = this.network;
    this.room.forEach((room, node) => {
      if (!room || room.least(0, periods) >= 0) return;
      const { storage } = sites[node];
      const raised = (period: number) => storage.at(period) - Math.min(0, room.at(period));
      sites[node].storage = Timeline.of([...storage.changes, ...room.changes], raised);
      room.raiseToZero();
    });
    this.excess = 0;
  }

  private callOf({ lane, depart }: Departure): Call {
    const { periods } = this.network;
    return { mode: lane.mode, tail: lane.from * periods + depart, head: lane.to * periods + depart + lane.travel };
  }
}

const isZero = (level: number) => (level ? 0 : 1);
