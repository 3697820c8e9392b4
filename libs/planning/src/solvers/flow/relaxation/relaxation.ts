import { sumOf } from '#collections';
import type { Budget } from '#optimize';
import type { Arc, ArcFlows, PathFlow, TimeSpaceNetwork } from '../time-space.js';

import { CheapestPaths } from './cheapest-paths.js';
import { ColumnPool } from './columns.js';
import { ArcCosts, UNDECIDED } from './arc-costs.js';
import { Pricing } from './pricing.js';
import { Rows } from './rows.js';
import { typicalLoad } from './typical-load.js';

/** The time for a step, and how far it may go beyond that for the least work that is of any use. */
export interface Allowance {
  budget: Budget;
  grace: Budget;
}

// As shares of the price of a usual load.
const PENALTY = { first: 0.06, growth: 1.06, last: 0.3 };
const ROUNDS_PER_PRICING = 4;
const SWEEPS_PER_ROUND = 2;
const MULTIPLIER_STEP = 0.7;

/**
 * The plan with fractional vehicles and units, solved by an augmented Lagrangian over cargo paths. Its
 * prices steer the rest of the search and prove the bound.
 */
export class Relaxation {
  readonly rows: Rows;
  readonly costs: ArcCosts;
  readonly pool: ColumnPool;
  readonly paths: CheapestPaths;
  readonly pricing: Pricing;
  /** The arcs that may still take cargo. */
  openArcs: Arc[];
  /** What moving a usual load is worth, as far as can be told before any price is known. */
  readonly pricePerLoad: number;
  /** The score of a plan that does nothing. */
  readonly doingNothing: number;
  private rounds = 0;
  private penalty = PENALTY.first;

  constructor(
    readonly network: TimeSpaceNetwork,
    private readonly budget: Budget,
    /** The plan that the annealing will start from, if it covers most of the work. */
    readonly previous: ArcFlows,
  ) {
    const { pricePerLoad, unitsPerLoad } = typicalLoad(network);
    this.pricePerLoad = pricePerLoad;
    this.doingNothing = network.doingNothing;
    this.rows = new Rows(network, PENALTY.first * pricePerLoad, unitsPerLoad);
    this.costs = new ArcCosts(network, this.rows, network.weights);
    this.pool = new ColumnPool(this.rows);
    this.paths = new CheapestPaths(network, this.costs);
    this.pricing = new Pricing(this);
    this.openArcs = network.arcs;
  }

  round(): void {
    const { network, pool, rows } = this;
    if (this.rounds++ % ROUNDS_PER_PRICING === 0) {
      pool.keep((column) => column.idle < ROUNDS_PER_PRICING);
      this.raisePenalty();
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

  /** Brings the costs and the cheapest paths up to the rows' prices. */
  reprice(): void {
    const { network, openArcs } = this;
    this.costs.refresh(openArcs);
    this.paths.update(openArcs);
    this.budget.spend((openArcs.length + network.slotCount) * (3 + network.unitCount));
  }

  /** Fixes the vehicles of some arcs; an arc with none is closed. */
  book(bookings: [arc: Arc, vehicles: number][]): void {
    const { costs, pool } = this;
    const changed = new Uint8Array(this.network.arcs.length);
    costs.refresh(bookings.map(([arc]) => arc));
    for (const [arc, vehicles] of bookings) {
      changed[arc.index] = Number(costs.booked[arc.index] === UNDECIDED);
      costs.book(arc, vehicles);
    }
    this.openArcs = this.network.arcs.filter(({ index }) => costs.booked[index]);
    this.rounds = 0;
    pool.keep(({ route }) => route.arcs.every(({ index }) => costs.booked[index]));
    for (const column of pool.columns) {
      if (column.route.arcs.some(({ index }) => changed[index])) pool.describe(column, () => costs.write(column, pool));
    }
  }

  /** Returns a function that undoes all that follows, as long as no more undecided arcs are booked. */
  save(): () => void {
    this.penalty = Infinity;
    const [restoreRows, restorePool] = [this.rows.save(), this.pool.save()];
    const [booked, openArcs] = [this.costs.booked.slice(), this.openArcs];
    return () => {
      restoreRows();
      restorePool();
      this.costs.booked.set(booked);
      this.openArcs = openArcs;
    };
  }

  /** Sets the premiums of some undecided arcs. */
  charge(arcs: readonly Arc[], premiumOf: (arc: Arc) => number): void {
    const { premium, fullest, booked } = this.costs;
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
    const { fullest } = this.costs;
    for (const { route, flow } of this.pool.columns) {
      if (!flow) continue;
      for (const { index, rig } of route.arcs)
        vehicles[index] += (flow * rig.vehicleShare[route.lot.unit]) / fullest[index];
    }
    return vehicles;
  }

  /** The flows, in fractions of units. */
  shipments(): PathFlow[] {
    return this.pool.columns.filter(({ flow }) => flow > 1e-3).map(({ route, flow }) => ({ route, quantity: flow }));
  }

  /** High penalties make prices overshoot while few paths are known, and low ones are slow to settle them later. */
  private raisePenalty(): void {
    const factor = Math.min(PENALTY.growth, PENALTY.last / this.penalty);
    if (factor <= 1) return;
    this.penalty *= factor;
    this.rows.raisePenalty(factor);
    for (const column of this.pool.columns) column.pace /= factor;
  }

  /** An estimate of the optimum, without what the booked vehicles cost. */
  get value(): number {
    const { pressure, multiplier, penalty, live } = this.rows;
    const overdrawn = sumOf(live, (row) => (this.rows.price(row) * (pressure[row] - multiplier[row])) / penalty[row]);
    return this.doingNothing + sumOf(this.pool.columns, ({ cost, flow }) => cost * flow) + overdrawn;
  }
}
