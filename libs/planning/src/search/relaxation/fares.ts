import type { Network } from '../../network/network.js';
import { type Arc, type Claim, drawnAt } from '../../network/types.js';
import type { Weights } from '../../ranking.js';
import { noTolls, type Tolls } from '../tolls.js';
import type { Column, ColumnPool } from './columns.js';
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
  /** By arc, at the rows' present prices: a hold and a vehicle. */
  readonly holdFare: Float64Array;
  readonly vehicleFare: Float64Array;
  readonly tolls: Tolls;
  private readonly vehicleCost: Float64Array;
  private readonly fleetTollBefore: Float64Array;

  constructor(
    private readonly network: Network,
    private readonly rows: Rows,
    readonly weights: Weights,
  ) {
    const { arcs, fleets, periods } = network;
    this.booked = new Float64Array(arcs.length).fill(UNDECIDED);
    this.holdFare = new Float64Array(arcs.length);
    this.vehicleFare = new Float64Array(arcs.length);
    this.tolls = noTolls(network);
    this.fleetTollBefore = new Float64Array(fleets.length * (periods + 1));
    // A dispatch's own cost is spread over the most vehicles that it could have, which keeps the bound valid.
    this.vehicleCost = Float64Array.from(arcs, ({ tariff, mostVehicles }) => {
      return (
        weights.cost * (tariff.perVehicle + tariff.perDispatch / mostVehicles) + weights.co2Kg * tariff.co2PerVehicle
      );
    });
  }

  worth(claim: Claim, period: number): number {
    return this.weights.lateness * this.network.latenessSaved(claim, period) + this.weights.unmet * claim.priority;
  }

  /** Reads the rows' prices into the tolls and fares. */
  refresh(): void {
    const { rows, tolls, fleetTollBefore, network } = this;
    const { periods, slotCount } = network;
    for (let fleet = 0; fleet < network.fleets.length; fleet++) {
      for (let period = 0, cell = fleet * (periods + 1); period < periods; period++, cell++) {
        fleetTollBefore[cell + 1] = fleetTollBefore[cell] + rows.price(rows.fleet + fleet * periods + period);
      }
    }
    for (let slot = 0; slot < slotCount; slot++) {
      tolls.gate[slot] = rows.price(rows.gate + slot);
      tolls.storage[slot] = rows.price(rows.storage + slot);
    }
    for (let lot = 0; lot < tolls.lot.length; lot++) tolls.lot[lot] = rows.price(rows.lot + lot);
    for (const arc of network.arcs) {
      const { index, linkLimit } = arc;
      const cell = arc.fleet * (periods + 1);
      tolls.vehicle[index] =
        fleetTollBefore[cell + arc.back] -
        fleetTollBefore[cell + arc.depart] +
        (linkLimit < 0 ? 0 : rows.price(rows.link + linkLimit));
      this.holdFare[index] = this.paysForHolds(arc)
        ? this.weights.cost * arc.tariff.perHold + (arc.rig.boxed ? tolls.gate[arc.head] : 0)
        : 0;
      this.vehicleFare[index] =
        this.booked[index] === UNDECIDED
          ? this.vehicleCost[index] + tolls.vehicle[index]
          : rows.price(rows.booking + index);
    }
  }

  /** Lists a column's use of the rows in the pool, and returns its cost less its worth. */
  write({ route, claims }: Column, pool: ColumnPool): number {
    const { rows, weights } = this;
    const { periods, sites } = this.network;
    const { lot, arcs, at } = route;
    let cost = 0;
    const stay = (node: number, from: number, until: number, units: number) => {
      cost += units * weights.cost * sites[node].holdingCost * (until - from);
      for (let period = from; period < until; period++) pool.use(rows.storage + node * periods + period, units);
    };
    pool.use(rows.lot + lot.index, 1);
    if (lot.landed) stay(lot.node, drawnAt(route), periods, -1);
    arcs.forEach((arc, leg) => {
      cost += this.writeLeg(arc, lot.unit, pool);
      stay(arc.to, arc.arrive, arcs[leg + 1]?.depart ?? at, 1);
    });
    for (const [claim, items] of claims) {
      pool.use(rows.claim + claim.index, items);
      cost -= items * this.worth(claim, at);
    }
    return cost;
  }

  /** Fixes the vehicles of an arc. Its columns must then be written again. */
  book(arc: Arc, vehicles: number): void {
    const { rows } = this;
    const { index, fleet, rig } = arc;
    this.booked[index] = vehicles;
    if (!vehicles) return;
    for (let period = arc.depart; period < arc.back; period++) {
      const row = rows.fleet + fleet * this.network.periods + period;
      rows.tighten(row, Math.min(vehicles, rows.limit[row]));
    }
    if (arc.linkLimit >= 0) rows.tighten(rows.link + arc.linkLimit, vehicles);
    if (rig.boxed && !this.paysForHolds(arc))
      rows.tighten(rows.gate + arc.head, Math.min(vehicles, rows.limit[rows.gate + arc.head]));
    rows.open(rows.booking + index, vehicles, rig.usualVehicleShare);
    // Starting at the fare that its cargo paid so far keeps the other flows where they are.
    rows.setMultiplier(
      rows.booking + index,
      this.vehicleFare[index] + (this.paysForHolds(arc) ? 0 : this.holdFare[index]),
    );
  }

  /** Booking a vehicle of one hold books that hold too. */
  private paysForHolds({ index, rig }: Arc): boolean {
    return this.booked[index] === UNDECIDED || rig.stowage.holdsPerVehicle > 1;
  }

  private writeLeg(arc: Arc, unit: number, pool: ColumnPool): number {
    const { rows, weights } = this;
    const { index, rig, tariff } = arc;
    const share = rig.vehicleShare[unit];
    let cost = weights.cost * tariff.perUnit[unit];
    if (this.paysForHolds(arc)) {
      cost += weights.cost * tariff.perHold * rig.holdShare[unit];
      if (rig.boxed) pool.use(rows.gate + arc.head, rig.holdShare[unit]);
    }
    if (this.booked[index] !== UNDECIDED) {
      pool.use(rows.booking + index, share);
      return cost;
    }
    for (let period = arc.depart; period < arc.back; period++)
      pool.use(rows.fleet + arc.fleet * this.network.periods + period, share);
    if (arc.linkLimit >= 0) pool.use(rows.link + arc.linkLimit, share);
    return cost + share * this.vehicleCost[index];
  }
}
