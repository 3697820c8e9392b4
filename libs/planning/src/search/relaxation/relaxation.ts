import type { Budget } from '#optimize';
import type { Board } from '../../board/board.js';
import { sumOf } from '../../collections.js';
import type { Network } from '../../network/network.js';
import type { Arc, Shipment } from '../../network/types.js';
import { weigh } from '../../ranking.js';
import { CheapestPaths } from './cheapest-paths.js';
import { ColumnPool } from './columns.js';
import { Fares, UNDECIDED } from './fares.js';
import { Pricing } from './pricing.js';
import { Rows } from './rows.js';
import { typicalLoad } from './typical-load.js';

// As shares of the price of a usual load.
const STIFFNESS = { first: 0.06, growth: 1.06, last: 0.3 };
const ROUNDS_PER_PRICING = 4;
const SWEEPS_PER_ROUND = 2;
const MULTIPLIER_STEP = 0.7;

/**
 * The plan with fractional vehicles and units, solved by an augmented Lagrangian over cargo paths. It starts from an
 * empty board. Its prices steer the rest of the search and prove the bound.
 */
export class Relaxation {
  readonly network: Network;
  readonly rows: Rows;
  readonly fares: Fares;
  readonly pool: ColumnPool;
  readonly paths: CheapestPaths;
  readonly pricing: Pricing;
  /** The arcs that may still take cargo. */
  openArcs: Arc[];
  /** What moving a usual load is worth, as far as can be told before any price is known. */
  readonly pricePerLoad: number;
  /** The score of the empty board. */
  readonly doingNothing: number;
  private rounds = 0;
  private stiffness = STIFFNESS.first;

  constructor(
    readonly board: Board,
    private readonly budget: Budget,
  ) {
    const network = (this.network = board.network);
    const { pricePerLoad, unitsPerLoad } = typicalLoad(board);
    this.pricePerLoad = pricePerLoad;
    this.doingNothing = weigh(board.ranking.gentle, board.measures);
    this.rows = new Rows(board, STIFFNESS.first * pricePerLoad, unitsPerLoad);
    this.fares = new Fares(network, this.rows, board.ranking.gentle);
    this.pool = new ColumnPool(this.rows);
    this.paths = new CheapestPaths(board, this.fares);
    this.pricing = new Pricing(this);
    this.openArcs = network.arcs;
  }

  round(): void {
    const { network, pool, rows } = this;
    if (this.rounds++ % ROUNDS_PER_PRICING === 0) {
      pool.keep((column) => column.idle < ROUNDS_PER_PRICING);
      this.stiffen();
      this.reprice();
      this.budget.spend(300 * this.pricing.addColumns() + 2 * network.claims.length * network.periods);
    }
    const entries = pool.descend(SWEEPS_PER_ROUND);
    rows.updateMultipliers(MULTIPLIER_STEP);
    this.budget.spend(entries / 3 + rows.live.length);
  }

  /** Runs so many rounds, or until the budget is spent. */
  run(rounds: number, budget: Budget): void {
    for (let round = 0; round < rounds && !budget.exhausted; round++) this.round();
  }

  /** Brings the fares and the cheapest paths up to the rows' prices. */
  reprice(): void {
    const { network, openArcs } = this;
    this.fares.refresh(openArcs);
    this.paths.update(openArcs);
    this.budget.spend((openArcs.length + network.slotCount) * (3 + network.unitCount));
  }

  /** Fixes the vehicles of some arcs; an arc with none is closed. */
  book(bookings: [arc: Arc, vehicles: number][]): void {
    const { fares, pool } = this;
    const changed = new Uint8Array(this.network.arcs.length);
    fares.refresh(bookings.map(([arc]) => arc));
    for (const [arc, vehicles] of bookings) {
      changed[arc.index] = Number(fares.booked[arc.index] === UNDECIDED);
      fares.book(arc, vehicles);
    }
    this.openArcs = this.network.arcs.filter(({ index }) => fares.booked[index]);
    this.rounds = 0;
    pool.keep(({ route }) => route.arcs.every(({ index }) => fares.booked[index]));
    for (const column of pool.columns) {
      if (column.route.arcs.some(({ index }) => changed[index])) pool.describe(column, () => fares.write(column, pool));
    }
  }

  /** Returns a function that undoes all that follows, as long as no more undecided arcs are booked. */
  save(): () => void {
    this.stiffness = Infinity;
    const [restoreRows, restorePool] = [this.rows.save(), this.pool.save()];
    const [booked, openArcs] = [this.fares.booked.slice(), this.openArcs];
    return () => {
      restoreRows();
      restorePool();
      this.fares.booked.set(booked);
      this.openArcs = openArcs;
    };
  }

  /** Sets the premiums of some undecided arcs. */
  charge(arcs: readonly Arc[], premiumOf: (arc: Arc) => number): void {
    const { premium, fullest, booked } = this.fares;
    const rises = new Float64Array(premium.length);
    for (const arc of arcs) {
      if (booked[arc.index] !== UNDECIDED) continue;
      rises[arc.index] = premiumOf(arc) - premium[arc.index];
      premium[arc.index] += rises[arc.index];
    }
    for (const column of this.pool.columns) {
      const { arcs: legs, lot } = column.route;
      for (const { index, rig } of legs) column.cost += (rises[index] * rig.vehicleShare[lot.unit]) / fullest[index];
    }
  }

  /** By arc: the vehicles that its flows add up to. */
  vehicleFlows(): Float64Array {
    const vehicles = new Float64Array(this.network.arcs.length);
    const { fullest } = this.fares;
    for (const { route, flow } of this.pool.columns) {
      if (!flow) continue;
      for (const { index, rig } of route.arcs)
        vehicles[index] += (flow * rig.vehicleShare[route.lot.unit]) / fullest[index];
    }
    return vehicles;
  }

  /** The flows, in fractions of units. */
  shipments(): Shipment[] {
    return this.pool.columns.filter(({ flow }) => flow > 1e-3).map(({ route, flow }) => ({ route, quantity: flow }));
  }

  /** Stiff rows make prices overshoot while few paths are known, and soft ones are slow to settle them later. */
  private stiffen(): void {
    const factor = Math.min(STIFFNESS.growth, STIFFNESS.last / this.stiffness);
    if (factor <= 1) return;
    this.stiffness *= factor;
    this.rows.stiffen(factor);
    for (const column of this.pool.columns) column.pace /= factor;
  }

  /** An estimate of the optimum, without what the booked vehicles cost. */
  get value(): number {
    const { pressure, multiplier, stiffness, live } = this.rows;
    const overdrawn = sumOf(live, (row) => (this.rows.price(row) * (pressure[row] - multiplier[row])) / stiffness[row]);
    return this.doingNothing + sumOf(this.pool.columns, ({ cost, flow }) => cost * flow) + overdrawn;
  }
}
