import type { Measures } from '#domain';
import { sumOf } from '../collections.js';
import type { Counts } from '../loading/hold.js';
import type { Footprint } from '../loading/rig.js';
import type { Network } from '../network/network.js';
import { type Arc, drawnAt, drawOn, type Route, type Shipment } from '../network/types.js';
import { NO_MEASURES, Ranking, type Tally, weigh } from '../ranking.js';
import { Hubs } from './hubs.js';
import { Ledger } from './ledger.js';
import { MotorPool } from './motor-pool.js';
import { previousFlows } from './previous-plan.js';
import { Upheaval } from './upheaval.js';

/**
 * A plan in the making: shipments along routes, with everything that follows from them kept up to date.
 * Both solver paths work on it. It can hold a plan that breaks a limit, and says so in `valid`.
 */
export class Board {
  readonly ranking: Ranking;
  readonly hubs: Hubs;
  readonly pool: MotorPool;
  readonly upheaval: Upheaval;
  readonly ledgers: Ledger[];
  readonly lotLeft: Float64Array;
  /** By arc. */
  readonly loads: Counts[];
  readonly units: Float64Array;
  readonly holds: Float64Array;
  readonly vehicles: Float64Array;
  /** The shipments on each arc, and those for each node. */
  readonly riders: Shipment[][];
  readonly inbound: Shipment[][];
  /** Units drawn from lots beyond what they have. */
  private overdrawn = 0;
  private readonly totals: Measures;
  private readonly noLoad: Counts;
  private readonly byRoute = new Map<Route, Shipment>();
  private readonly journal: Shipment[] = [];

  constructor(
    readonly network: Network,
    objective = network.catalog.scenario.objective,
  ) {
    const { arcs, claims } = network;
    this.totals = {
      ...NO_MEASURES,
      lateness: sumOf(claims, (claim) => claim.quantity * network.latenessSaved(claim, claim.due)),
      unmet: sumOf(claims, (claim) => claim.quantity * claim.priority),
    };
    this.hubs = new Hubs(network);
    this.pool = new MotorPool(network);
    this.ranking = new Ranking(network, { ...this.totals, cost: this.hubs.cost }, objective);
    this.upheaval = new Upheaval(network, previousFlows(network), this.ranking.stages[this.ranking.stages.length - 1]);
    this.ledgers = network.needs.map((need) => new Ledger(network, need, this.ranking.strict));
    this.lotLeft = Float64Array.from(network.lots, (lot) => lot.quantity);
    this.noLoad = new Array<number>(network.unitCount).fill(0);
    this.loads = arcs.map(() => this.noLoad);
    this.units = new Float64Array(arcs.length);
    this.holds = new Float64Array(arcs.length);
    this.vehicles = new Float64Array(arcs.length);
    this.riders = arcs.map(() => []);
    this.inbound = network.sites.map(() => []);
  }

  get measures(): Tally {
    const { cost, lateness, unmet, co2Kg } = this.totals;
    return { cost: cost + this.hubs.cost, lateness, unmet, co2Kg, upheaval: this.upheaval.total };
  }

  /** The measures as one number, under the ranking's strict weights. */
  get price(): number {
    return weigh(this.ranking.strict, this.totals) + this.ranking.strict.cost * this.hubs.cost + this.upheaval.total;
  }

  get excess(): number {
    return this.hubs.excess + this.pool.excess + this.overdrawn;
  }

  get valid(): boolean {
    return this.excess === 0;
  }

  /** A copy that later changes leave alone. */
  shipments(): Shipment[] {
    return Array.from(this.byRoute.values(), ({ route, quantity }) => ({ route, quantity }));
  }

  /** Sends more units along a route, or fewer. */
  ship(route: Route, quantity: number): void {
    if (!quantity) return;
    this.journal.push({ route, quantity });
    this.apply(route, quantity);
  }

  /** A point to `undo` to. */
  get mark(): number {
    return this.journal.length;
  }

  undo(mark: number): void {
    for (const { route, quantity } of this.journal.splice(mark).reverse()) this.apply(route, -quantity);
  }

  /** Gives up the means to undo what has been done so far. */
  commit(): void {
    this.journal.length = 0;
  }

  replaceWith(shipments: readonly Shipment[]): void {
    for (const { route, quantity } of this.shipments()) this.ship(route, -quantity);
    for (const { route, quantity } of shipments) this.ship(route, quantity);
  }

  /** The most holds and vehicles that an arc could have, given the rest of the plan. */
  limitOf(arc: Arc): Footprint {
    const holds = arc.rig.boxed ? this.holds[arc.index] + Math.max(0, this.hubs.gateRoom[arc.head]) : Infinity;
    return { holds, vehicles: this.vehicles[arc.index] + this.pool.spare(arc) };
  }

  /** How many of the wanted units each part of a route has room for. Two legs that share a fleet may still clash. */
  room(route: Route, wanted: number): number {
    const { lot, arcs } = route;
    const { held, storage } = this.hubs;
    let room = Math.min(wanted, this.lotLeft[lot.index]);
    for (let leg = 0; leg < arcs.length && room > 0; leg++) {
      const arc = arcs[leg];
      room = arc.rig.room(this.loads[arc.index], this.units[arc.index], lot.unit, this.limitOf(arc), room);
      const wait = (arcs[leg + 1]?.depart ?? route.at) - arc.arrive;
      for (let slot = arc.head; slot < arc.head + wait; slot++) room = Math.min(room, storage[slot] - held[slot]);
    }
    return Math.max(0, room);
  }

  /** Ships as many of the units as break no limit, and returns how many that is. */
  shipWhatFits(route: Route, wanted: number): number {
    const [mark, excess] = [this.mark, this.excess];
    for (let quantity = this.room(route, wanted); quantity > 0; quantity = Math.floor(quantity / 2)) {
      this.ship(route, quantity);
      if (this.excess <= excess) return quantity;
      this.undo(mark);
    }
    return 0;
  }

  private apply(route: Route, quantity: number): void {
    const { lot, arcs, node, at } = route;
    this.register(route, quantity);
    const left = this.lotLeft[lot.index];
    drawOn(this.lotLeft, lot, quantity);
    this.overdrawn += Math.min(0, left) - Math.min(0, left - quantity);
    if (lot.landed) this.hubs.hold(lot.node, drawnAt(route), this.network.periods, -quantity);
    for (let leg = 0; leg < arcs.length; leg++) {
      this.load(arcs[leg], lot.unit, quantity);
      this.hubs.hold(arcs[leg].to, arcs[leg].arrive, leg + 1 < arcs.length ? arcs[leg + 1].depart : at, quantity);
    }
    for (const { need, items } of this.network.sites[node].yields[lot.unit]) {
      const ledger = this.ledgers[need.index];
      const { lateness, unmet } = ledger;
      ledger.deliver(at, items * quantity);
      this.totals.lateness += lateness - ledger.lateness;
      this.totals.unmet += unmet - ledger.unmet;
    }
  }

  private register(route: Route, quantity: number): void {
    const known = this.byRoute.get(route);
    if (!known) {
      const shipment = { route, quantity };
      this.byRoute.set(route, shipment);
      this.inbound[route.node].push(shipment);
      for (const arc of route.arcs) this.riders[arc.index].push(shipment);
    } else if (!(known.quantity += quantity)) {
      this.byRoute.delete(route);
      drop(this.inbound[route.node], known);
      for (const arc of route.arcs) drop(this.riders[arc.index], known);
    }
  }

  private load(arc: Arc, unit: number, quantity: number): void {
    const { index, tariff, rig } = arc;
    if (this.loads[index] === this.noLoad) this.loads[index] = [...this.noLoad];
    this.upheaval.note(arc, unit, this.loads[index][unit], (this.loads[index][unit] += quantity));
    const { holds, vehicles } = rig.footprint(this.loads[index], (this.units[index] += quantity));
    const moreHolds = holds - this.holds[index];
    const moreVehicles = vehicles - this.vehicles[index];
    const opened = Math.sign(vehicles) - Math.sign(this.vehicles[index]);
    this.holds[index] = holds;
    this.vehicles[index] = vehicles;
    this.totals.cost +=
      tariff.perUnit[unit] * quantity +
      tariff.perHold * moreHolds +
      tariff.perVehicle * moreVehicles +
      tariff.perDispatch * opened;
    this.totals.co2Kg += tariff.co2PerVehicle * moreVehicles;
    if (moreVehicles) this.pool.send(arc, moreVehicles);
    if (moreHolds && rig.boxed) this.hubs.passGate(arc.head, moreHolds);
    if (opened) this.hubs.count(arc, opened > 0 ? 1 : -1);
  }
}

function drop(shipments: Shipment[], shipment: Shipment): void {
  shipments[shipments.lastIndexOf(shipment)] = shipments[shipments.length - 1];
  shipments.pop();
}
