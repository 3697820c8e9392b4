import { type Claim, firstTwin } from '../../../network/types.js';
import { type Arc, drawnAt, endCell, firstCell, type TimeSpaceNetwork } from '../time-space.js';
import type { Weights } from '../../../objective/ranking.js';

import type { Column, ColumnPool } from './columns.js';
import { fullestLoads } from './fullest-load.js';
import { PENALTIES, type Rows } from './rows.js';

/** The dual prices: what scarce things are worth to the rest of the plan. */
export interface Duals {
  /** For one more vehicle, by arc. */
  vehicle: Float64Array;
  /** For a unit that is held, by slot; and for a unit drawn, by lot. */
  storage: Float64Array;
  lot: Float64Array;
}

/** `booked` of an arc whose vehicles are still a fraction. */
export const UNDECIDED = -1;

/**
 * What cargo pays in the relaxation. On an undecided arc a unit pays for its share of a vehicle. On a booked one the
 * vehicles are paid for, and units only compete for their room.
 */
export class ArcCosts {
  /** By arc: the whole vehicles decided on. */
  readonly booked: Float64Array;
  readonly fullest: Float64Array;
  /** By arc: what a vehicle costs, and a premium on that which steers the relaxation towards whole vehicles. */
  readonly vehicleCost: Float64Array;
  readonly premium: Float64Array;
  /** By arc, at the rows' present prices: a hold, and a vehicle's worth of room. */
  readonly holdPrice: Float64Array;
  readonly vehiclePrice: Float64Array;
  readonly duals: Duals;
  /** By cell: the sum of the prices of the cells before it. */
  private readonly pricesBefore: Float64Array;

  constructor(
    private readonly network: TimeSpaceNetwork,
    private readonly rows: Rows,
    readonly weights: Weights,
  ) {
    const { arcs, slotCount, lots, capacity } = network;
    const byArc = () => new Float64Array(arcs.length);
    this.booked = byArc().fill(UNDECIDED);
    this.fullest = fullestLoads(network);
    [this.vehicleCost, this.premium, this.holdPrice, this.vehiclePrice] = [byArc(), byArc(), byArc(), byArc()];
    this.duals = { vehicle: byArc(), storage: new Float64Array(slotCount), lot: new Float64Array(lots.length) };
    this.pricesBefore = new Float64Array(capacity.length + 1);
    // A dispatch's own cost is spread over the most vehicles that it could have, which keeps the bound valid.
    for (const { index, tariff, mostVehicles } of arcs) {
      const cost = tariff.perVehicle + tariff.perDispatch / (this.fullest[index] < 1 ? 1 : mostVehicles);
      this.vehicleCost[index] = weights.cost * cost + weights.co2Kg * tariff.co2PerVehicle;
    }
  }

  worth(claim: Claim, period: number): number {
    return this.weights.lateness * this.network.latenessSaved(claim, period) + this.weights.unmet * claim.priority;
  }

  /** What one unit pays on an arc, as of the last `refresh`. */
  of({ index, rig, tariff }: Arc, unit: number): number {
    if (!rig.carries(unit)) return Infinity;
    const room = this.holdPrice[index] * rig.holdShare[unit] + this.vehiclePrice[index] * rig.vehicleShare[unit];
    return this.weights.cost * tariff.perUnit[unit] + room;
  }

  withoutDuals({ index, rig, tariff }: Arc, unit: number): number {
    const freight = this.weights.cost * (tariff.perUnit[unit] + tariff.perHold * rig.holdShare[unit]);
    return freight + this.vehicleCost[index] * rig.vehicleShare[unit];
  }

  /** Reads the rows' prices into the duals, and into the costs of some arcs. */
  refresh(arcs: readonly Arc[]): void {
    const { rows, duals, pricesBefore, network, booked, holdPrice, vehiclePrice, vehicleCost, premium, fullest } = this;
    for (let cell = 0; cell < network.capacity.length; cell++)
      pricesBefore[cell + 1] = pricesBefore[cell] + rows.price(cell);
    for (let slot = 0; slot < network.slotCount; slot++) duals.storage[slot] = rows.price(rows.storage + slot);
    for (const lot of network.lots) duals.lot[lot.index] = rows.price(rows.lot + firstTwin(lot));
    const costWeight = this.weights.cost;
    for (const arc of arcs) {
      const { index } = arc;
      let dual = 0;
      let holdDual = 0;
      for (const use of arc.uses) {
        const price = pricesBefore[endCell(use, arc)] - pricesBefore[firstCell(use, arc)];
        if (use.perHold) holdDual += price;
        else dual += price;
      }
      const undecided = booked[index] === UNDECIDED;
      duals.vehicle[index] = dual;
      holdPrice[index] = this.paysForHolds(arc) ? costWeight * arc.tariff.perHold + holdDual : 0;
      vehiclePrice[index] = undecided
        ? (vehicleCost[index] + premium[index] + dual) / fullest[index]
        : rows.price(rows.booking + index);
    }
  }

  /** Lists a column's use of the rows in the pool, and returns its cost less its worth. */
  write({ route, claims }: Column, pool: ColumnPool): number {
    const { rows } = this;
    const { lot, arcs, at } = route;
    pool.use(rows.lot + firstTwin(lot), 1);
    let cost = lot.landed ? this.writeStay(lot.node, drawnAt(route), this.network.periods, -1, pool) : 0;
    for (let leg = 0; leg < arcs.length; leg++) {
      const leaves = leg + 1 < arcs.length ? arcs[leg + 1].depart : at;
      cost +=
        this.writeLeg(arcs[leg], lot.unit, pool) + this.writeStay(arcs[leg].to, arcs[leg].arrive, leaves, 1, pool);
    }
    for (const [claim, items] of claims) {
      pool.use(rows.claim + claim.index, items);
      cost -= items * this.worth(claim, at);
    }
    return cost;
  }

  /** Fixes the vehicles of an arc, or changes them. If it was undecided, its columns must then be written again. */
  book(arc: Arc, vehicles: number): void {
    const { rows } = this;
    const { index, rig } = arc;
    const before = Math.max(0, this.booked[index]);
    const paid = this.vehiclePrice[index] + (rig.stowage.holdsPerVehicle > 1 ? 0 : this.holdPrice[index]);
    const wasUndecided = this.booked[index] === UNDECIDED;
    this.booked[index] = vehicles;
    const more = vehicles - before;
    if (!more) return;
    for (const use of arc.uses) {
      if (use.perHold && this.paysForHolds(arc)) continue;
      for (let cell = firstCell(use, arc); cell < endCell(use, arc); cell++) rows.tighten(cell, more);
    }
    if (rows.limit[rows.booking + index] < Infinity) rows.tighten(rows.booking + index, -more);
    else rows.open(rows.booking + index, vehicles, rig.usualVehicleShare, PENALTIES.booking);
    // Starting at the price that its cargo paid so far keeps the other flows where they are.
    if (wasUndecided) rows.setMultiplier(rows.booking + index, paid);
  }

  /** Booking a vehicle of one hold books that hold too. */
  private paysForHolds({ index, rig }: Arc): boolean {
    return this.booked[index] === UNDECIDED || rig.stowage.holdsPerVehicle > 1;
  }

  private writeStay(node: number, from: number, until: number, units: number, pool: ColumnPool): number {
    const { periods, sites } = this.network;
    for (let period = from; period < until; period++) pool.use(this.rows.storage + node * periods + period, units);
    return units * this.weights.cost * sites[node].holdingCost * (until - from);
  }

  private writeLeg(arc: Arc, unit: number, pool: ColumnPool): number {
    const { rows, weights } = this;
    const { index, rig, tariff } = arc;
    let cost = weights.cost * tariff.perUnit[unit];
    if (this.paysForHolds(arc)) {
      cost += weights.cost * tariff.perHold * rig.holdShare[unit];
      useCells(arc, true, rig.holdShare[unit], pool);
    }
    if (this.booked[index] !== UNDECIDED) {
      pool.use(rows.booking + index, rig.vehicleShare[unit]);
      return cost;
    }
    const share = rig.vehicleShare[unit] / this.fullest[index];
    useCells(arc, false, share, pool);
    return cost + share * (this.vehicleCost[index] + this.premium[index]);
  }
}

function useCells(arc: Arc, perHold: boolean, amount: number, pool: ColumnPool): void {
  for (const use of arc.uses)
    for (let cell = firstCell(use, arc); use.perHold === perHold && cell < endCell(use, arc); cell++)
      pool.use(cell, amount);
}
