import type { Budget } from '#optimize';
import type { Board } from '../board/board.js';
import type { Arc, Lot, Route } from '../network/types.js';
import type { Tolls } from './tolls.js';

export interface Outlook {
  tolls: Tolls;
  /** How much of the tolls to charge. */
  tollShare: number;
  /** From 0, where a batch pays for all of a new vehicle, to 1, where it counts on others to fill it. */
  optimism: number;
}

/** Finds the most rewarding route for a batch of units, given what the board already holds. */
export class RouteFinder {
  /** By slot: the net worth of one unit there, and the arc it takes next (none to wait or to be opened). */
  private readonly worth: Float64Array;
  private readonly next: (Arc | undefined)[];
  private readonly opens: Uint8Array;
  /** By node: the search that last reached it. */
  private readonly reachedIn: Int32Array;
  private searches = 0;

  constructor(
    private readonly board: Board,
    private readonly budget: Budget,
  ) {
    const { slotCount, sites } = board.network;
    this.worth = new Float64Array(slotCount);
    this.next = new Array<Arc | undefined>(slotCount).fill(undefined);
    this.opens = new Uint8Array(slotCount);
    this.reachedIn = new Int32Array(sites.length);
  }

  /** One pass back in time from the node. It never goes on from a slot where a unit is worth less than the best so far. */
  find(node: number, unit: number, batch: number, outlook: Outlook): Route | undefined {
    const { board, worth } = this;
    const { network, hubs } = board;
    const { periods, sites, arcsInto } = network;
    const { tolls, tollShare } = outlook;
    const costWeight = board.ranking.strict.cost;
    const reached = [node];
    this.searches++;
    this.reach(node);
    this.valueOpenings(node, unit, batch);
    let best: { lot: Lot; period: number } | undefined;
    let bestWorth = 1e-9;
    let steps = 0;
    const rebate = this.mostRebate(unit);

    for (let period = periods - 1; period >= 0; period--) {
      for (let turn = 0; turn < reached.length; turn++) {
        const here = reached[turn];
        const slot = here * periods + period;
        if (period + 1 < periods && hubs.held[slot] < hubs.storage[slot]) {
          const opening = sites[here].activeCost && !hubs.isActive(slot + 1) ? sites[here].activeCost / batch : 0;
          const waited =
            worth[slot + 1] - costWeight * (sites[here].holdingCost + opening) - tollShare * tolls.storage[slot];
          if (waited > worth[slot]) this.lead(slot, waited, undefined);
        }
        const value = worth[slot];
        if (value + rebate < bestWorth) continue;
        const lot = this.lotAt(here, unit, period);
        if (lot) {
          const saved = lot.landed ? costWeight * sites[here].holdingCost * (periods - period) : 0;
          const net = value + saved - tollShare * tolls.lot[lot.index];
          if (net >= bestWorth) {
            bestWorth = net;
            best = { lot, period };
          }
        }
        const arcs = arcsInto[slot];
        steps += 2 + arcs.length;
        for (const arc of arcs) {
          const known = this.reachedIn[arc.from] === this.searches;
          const toBeat = Math.max(bestWorth - rebate, known ? worth[arc.tail] : -Infinity);
          if (value < toBeat) continue;
          const carried = value - this.fare(arc, unit, batch, outlook, value - toBeat);
          if (carried < toBeat) continue;
          if (!known) reached.push(this.reach(arc.from));
          this.lead(arc.tail, carried, arc);
        }
      }
    }
    this.budget.spend(3 * steps + periods * (reached.length + 20));
    return best && this.trace(best.lot, best.period);
  }

  private lead(slot: number, worth: number, arc: Arc | undefined): void {
    this.worth[slot] = worth;
    this.next[slot] = arc;
    this.opens[slot] = 0;
  }

  /** The most holding cost that sending a landed unit can save. */
  private mostRebate(unit: number): number {
    return this.board.ranking.strict.cost * this.board.network.dearestStay[unit];
  }

  private reach(node: number): number {
    const { periods } = this.board.network;
    this.reachedIn[node] = this.searches;
    this.worth.fill(-Infinity, node * periods, (node + 1) * periods);
    return node;
  }

  private valueOpenings(node: number, unit: number, batch: number): void {
    const { network, ledgers } = this.board;
    for (let period = 0, slot = node * network.periods; period < network.periods; period++, slot++) {
      let gain = 0;
      for (const { need, items } of network.sites[node].yields[unit])
        gain += ledgers[need.index].gain(period, items * batch);
      if (gain <= 1e-9) continue;
      this.worth[slot] = gain / batch;
      this.opens[slot] = 1;
    }
  }

  private lotAt(node: number, unit: number, period: number): Lot | undefined {
    for (const lot of this.board.network.lotsAt(node, unit)) {
      if (lot.from <= period && this.board.lotLeft[lot.index] > 0) return lot;
    }
    return undefined;
  }

  /** The price of an arc for each unit of the batch; infinite where it has no room, or costs more than `most`. */
  private fare(arc: Arc, unit: number, batch: number, outlook: Outlook, most: number): number {
    const { board } = this;
    const { index, rig, tariff } = arc;
    const weights = board.ranking.strict;
    const freight = weights.cost * tariff.perUnit[unit];
    const units = board.units[index];
    const spare = units ? rig.mostRoom(board.loads[index], units, unit, board.holds[index], board.vehicles[index]) : 0;
    // Giving a dispatch back what it lost undoes a change.
    const restores = board.upheaval.lacking(arc, unit, board.loads[index][unit]) > 0;
    const change = restores ? 0 : board.upheaval.priceToAlter(arc) / batch;
    if (spare >= batch) return freight + change;

    const { tolls, tollShare, optimism } = outlook;
    const holdPrice = weights.cost * tariff.perHold + (rig.boxed ? tollShare * tolls.gate[arc.head] : 0);
    const vehiclePrice =
      weights.cost * tariff.perVehicle + weights.co2Kg * tariff.co2PerVehicle + tollShare * tolls.vehicle[index];
    const whenFull = holdPrice * rig.holdShare[unit] + vehiclePrice * rig.vehicleShare[unit];
    if (!units && freight + whenFull > most) return Infinity;

    const mostHolds = rig.boxed ? board.holds[index] + Math.max(0, board.hubs.gateRoom[arc.head]) : Infinity;
    const mostVehicles = board.vehicles[index] + board.pool.spare(arc);
    const taken = Math.min(batch, rig.mostRoom(board.loads[index], units, unit, mostHolds, mostVehicles));
    if (taken <= 0) return Infinity;
    if (taken <= spare) return freight + change;
    const perHold = rig.stowage.alone[unit];
    const aboard = units ? rig.mostRoom(board.loads[index], units, unit, Infinity, board.vehicles[index]) : 0;
    const holds = Math.max(1, Math.ceil((taken - spare) / perHold));
    const vehicles = taken > aboard ? Math.max(1, Math.ceil((taken - aboard) * rig.vehicleShare[unit] - 1e-9)) : 0;
    const opening = units ? 0 : weights.cost * (tariff.perDispatch + board.hubs.openingCost(arc));
    const alone = (holds * holdPrice + vehicles * vehiclePrice + opening) / taken;
    return freight + change + alone - (restores ? 1 : optimism) * Math.max(0, alone - whenFull);
  }

  private trace(lot: Lot, period: number): Route {
    const { periods } = this.board.network;
    const arcs: Arc[] = [];
    let slot = lot.node * periods + period;
    while (!this.opens[slot]) {
      const arc = this.next[slot];
      if (arc) arcs.push(arc);
      slot = arc ? arc.head : slot + 1;
    }
    return { lot, arcs, node: Math.floor(slot / periods), at: slot % periods };
  }
}
