import type { Network } from '../../network/network.js';
import { type Arc, type Claim, drawnAt, firstTwin } from '../../network/types.js';
import type { Weights } from '../../ranking.js';
import { noTolls, type Tolls } from '../tolls.js';
import type { Column, ColumnPool } from './columns.js';
import { fullestLoads } from './fullest-load.js';
import type { Rows } from './rows.js';

/** `booked` of an arc whose vehicles are still a fraction. */
export const UNDECIDED = -1;

/**
 * What cargo pays in the relaxation. On an undecided arc a unit pays for its share of a vehicle. On a booked one the
 * vehicles are paid for, and units only compete for their room.
 */
export class Fares {
  /** By arc: the whole vehicles decided on. */
  readonly booked: Float64Array;
  readonly fullest: Float64Array;
  /** By arc: what a vehicle costs, and a premium on that which steers the relaxation towards whole vehicles. */
  readonly vehicleCost: Float64Array;
  readonly premium: Float64Array;
  /** By arc, at the rows' present prices: a hold, and a vehicle's worth of room. */
  readonly holdFare: Float64Array;
  readonly vehicleFare: Float64Array;
  readonly tolls: Tolls;
  private readonly fleetTollBefore: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly rows: Rows,
    readonly weights: Weights,
  ) {
    const { arcs, fleets, periods } = network;
    const byArc = () => new Float64Array(arcs.length);
    this.booked = byArc().fill(UNDECIDED);
    this.fullest = fullestLoads(network);
    [this.vehicleCost, this.premium, this.holdFare, this.vehicleFare] = [byArc(), byArc(), byArc(), byArc()];
    this.tolls = noTolls(network);
    this.fleetTollBefore = new Float64Array(fleets.length * (periods + 1));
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
    const room = this.holdFare[index] * rig.holdShare[unit] + this.vehicleFare[index] * rig.vehicleShare[unit];
    return this.weights.cost * tariff.perUnit[unit] + room;
  }

  withoutTolls({ index, rig, tariff }: Arc, unit: number): number {
    const freight = this.weights.cost * (tariff.perUnit[unit] + tariff.perHold * rig.holdShare[unit]);
    return freight + this.vehicleCost[index] * rig.vehicleShare[unit];
  }

  /** Reads the rows' prices into the tolls, and into the fares of some arcs. */
  refresh(arcs: readonly Arc[]): void {
    const { rows, tolls, fleetTollBefore, network, booked, holdFare, vehicleFare, vehicleCost, premium, fullest } =
      this;
    const { periods, slotCount } = network;
    for (let fleet = 0; fleet < network.fleets.length; fleet++) {
      for (let period = 0, cell = fleet * (periods + 1); period < periods; period++, cell++)
        fleetTollBefore[cell + 1] = fleetTollBefore[cell] + rows.price(rows.fleet + fleet * periods + period);
    }
    for (let slot = 0; slot < slotCount; slot++) {
      tolls.gate[slot] = rows.price(rows.gate + slot);
      tolls.storage[slot] = rows.price(rows.storage + slot);
    }
    for (const lot of network.lots) tolls.lot[lot.index] = rows.price(rows.lot + firstTwin(lot));
    const costWeight = this.weights.cost;
    for (const arc of arcs) {
      const { index, linkLimit } = arc;
      const cell = arc.fleet * (periods + 1);
      const linkToll = linkLimit < 0 ? 0 : rows.price(rows.link + linkLimit);
      const toll = fleetTollBefore[cell + arc.back] - fleetTollBefore[cell + arc.depart] + linkToll;
      const undecided = booked[index] === UNDECIDED;
      tolls.vehicle[index] = toll;
      holdFare[index] = this.paysForHolds(arc)
        ? costWeight * arc.tariff.perHold + (arc.rig.boxed ? tolls.gate[arc.head] : 0)
        : 0;
      vehicleFare[index] = undecided
        ? (vehicleCost[index] + premium[index] + toll) / fullest[index]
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
    const { index, fleet, rig } = arc;
    const before = Math.max(0, this.booked[index]);
    const paid = this.vehicleFare[index] + (rig.stowage.holdsPerVehicle > 1 ? 0 : this.holdFare[index]);
    const wasUndecided = this.booked[index] === UNDECIDED;
    this.booked[index] = vehicles;
    const more = vehicles - before;
    if (!more) return;
    for (let period = arc.depart; period < arc.back; period++)
      rows.tighten(rows.fleet + fleet * this.network.periods + period, more);
    if (arc.linkLimit >= 0) rows.tighten(rows.link + arc.linkLimit, more);
    if (rig.boxed && !this.paysForHolds(arc)) rows.tighten(rows.gate + arc.head, more);
    if (rows.limit[rows.booking + index] < Infinity) rows.tighten(rows.booking + index, -more);
    else rows.open(rows.booking + index, vehicles, rig.usualVehicleShare);
    // Starting at the fare that its cargo paid so far keeps the other flows where they are.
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
      if (rig.boxed) pool.use(rows.gate + arc.head, rig.holdShare[unit]);
    }
    if (this.booked[index] !== UNDECIDED) {
      pool.use(rows.booking + index, rig.vehicleShare[unit]);
      return cost;
    }
    const share = rig.vehicleShare[unit] / this.fullest[index];
    for (let period = arc.depart; period < arc.back; period++)
      pool.use(rows.fleet + arc.fleet * this.network.periods + period, share);
    if (arc.linkLimit >= 0) pool.use(rows.link + arc.linkLimit, share);
    return cost + share * (this.vehicleCost[index] + this.premium[index]);
  }
}
