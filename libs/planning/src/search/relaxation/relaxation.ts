import type { Budget } from '#optimize';
import type { Board } from '../../board/board.js';
import { range, sumOf } from '../../collections.js';
import type { Network } from '../../network/network.js';
import { type Arc, type Claim, drawnAt, type Need, type Route, type Yield } from '../../network/types.js';
import { CheapestPaths } from './cheapest-paths.js';
import { type Column, ColumnPool } from './columns.js';
import { Fares } from './fares.js';
import { Rows } from './rows.js';
import { K } from '../../knobs.js';

/**
 * The plan with fractional vehicles and units, solved by an augmented Lagrangian over cargo paths. It starts from an
 * empty board. Its prices steer the rest of the search and prove the bound.
 */
export class Relaxation {
  readonly network: Network;
  readonly rows: Rows;
  readonly fares: Fares;
  readonly pool: ColumnPool;
  readonly paths: CheapestPaths[];
  /** The arcs that may still take cargo. */
  openArcs: Arc[];
  private rounds = 0;

  constructor(
    readonly board: Board,
    private readonly budget: Budget,
  ) {
    const network = (this.network = board.network);
    const { pricePerLoad, unitsPerLoad } = typicalLoad(board);
    this.rows = new Rows(board, K('rho', 2) * pricePerLoad, unitsPerLoad);
    this.fares = new Fares(network, this.rows, board.ranking.gentle);
    this.pool = new ColumnPool(this.rows);
    this.paths = range(network.unitCount).map((unit) => new CheapestPaths(board, this.fares, unit));
    this.openArcs = network.arcs;
  }

  round(): void {
    if (this.rounds++ % K('priceEvery', 4) === 0) this.addColumns();
    for (let sweep = 0; sweep < K('sweeps', 3); sweep++) this.budget.spend(this.pool.sweep(sweep === 0) / 4);
    this.rows.updateMultipliers(K('mstep', 0.5));
    this.budget.spend(this.rows.live.length);
  }

  /** Brings the fares and the cheapest paths up to the rows' prices. */
  reprice(): void {
    const { rows, network } = this;
    this.fares.refresh();
    for (const paths of this.paths) paths.update(this.openArcs, (lot) => rows.limit[rows.lot + lot.index]);
    this.budget.spend((network.arcs.length + network.slotCount) * (1 + network.unitCount));
  }

  /** Fixes the vehicles of some arcs; an arc with none is closed. */
  book(bookings: [arc: Arc, vehicles: number][]): void {
    const { fares, pool } = this;
    const changed = new Uint8Array(this.network.arcs.length);
    fares.refresh();
    for (const [arc, vehicles] of bookings) {
      fares.book(arc, vehicles);
      changed[arc.index] = 1;
    }
    this.openArcs = this.openArcs.filter(({ index }) => fares.booked[index]);
    pool.keep(({ route }) => route.arcs.every(({ index }) => fares.booked[index]));
    for (const column of pool.columns) {
      if (column.route.arcs.some(({ index }) => changed[index])) pool.describe(column, () => fares.write(column, pool));
    }
    this.rounds = 0;
  }

  /** By arc: the vehicles that its flows add up to. */
  vehicleFlows(): Float64Array {
    const vehicles = new Float64Array(this.network.arcs.length);
    for (const { route, flow } of this.pool.columns) {
      if (flow) for (const { index, rig } of route.arcs) vehicles[index] += flow * rig.vehicleShare[route.lot.unit];
    }
    return vehicles;
  }

  /** For each claim and each unit that holds its item, adds the path that would gain most, if it gains. */
  private addColumns(): void {
    const { network, pool } = this;
    pool.keep((column) => column.idle < K('idle', 12));
    this.reprice();
    network.sites.forEach(({ yields: byUnit }, node) => {
      byUnit.forEach((yields, unit) => {
        for (const lead of yields) for (const claim of lead.need.claims) this.addBestFor(claim, lead, node, unit);
      });
    });
    this.budget.spend(network.claims.length * network.periods * 3);
  }

  private addBestFor(claim: Claim, lead: Yield, node: number, unit: number): void {
    const { network, rows, fares, pool } = this;
    if (rows.limit[rows.claim + claim.index] <= 1e-9) return;
    const yields = network.sites[node].yields[unit];
    const { cost } = this.paths[unit];
    const price = rows.price(rows.claim + claim.index);
    let at = -1;
    let best = 1e-6;
    for (let period = Math.max(0, claim.earliest); period < network.periods; period++) {
      const margin = fares.worth(claim, period) - price;
      if (margin <= 0) break;
      let gain = lead.items * margin - cost[node * network.periods + period];
      if (gain === -Infinity) continue;
      for (const other of yields)
        if (other !== lead) gain += other.items * this.margin(this.keenest(other.need, period), period);
      if (gain <= best + 1e-9) continue;
      at = period;
      best = gain;
    }
    const route = at < 0 ? undefined : this.paths[unit].routeTo(node, at);
    if (!route) return;
    const claims: Column['claims'] = [];
    for (const other of yields) {
      const taker = other === lead ? claim : this.keenest(other.need, at);
      if (taker) claims.push([taker, other.items]);
    }
    const key = keyOf(route, claims);
    if (pool.has(key)) return;
    const column = { route, claims, key, flow: 0, cost: 0, first: 0, end: 0, idle: 0 };
    pool.describe(column, () => fares.write(column, pool));
    pool.add(column);
    this.budget.spend(200);
  }

  /** The claim that would pay most for an item in a period, beyond its own price. */
  private keenest({ claims }: Need, period: number): Claim | undefined {
    let keenest: Claim | undefined;
    let best = 0;
    for (const claim of claims) {
      const margin =
        claim.earliest <= period && this.rows.limit[this.rows.claim + claim.index] > 1e-9
          ? this.margin(claim, period)
          : 0;
      if (margin <= best) continue;
      keenest = claim;
      best = margin;
    }
    return keenest;
  }

  private margin(claim: Claim | undefined, period: number): number {
    return claim ? this.fares.worth(claim, period) - this.rows.price(this.rows.claim + claim.index) : 0;
  }
}

/** A 52-bit hash. Two paths that share one only cost the search the second path. */
function keyOf(route: Route, claims: Column['claims']): number {
  let [low, high] = [route.lot.index + 1, route.at * 31 + drawnAt(route) + 7];
  const mix = (value: number) => {
    low = Math.imul(low ^ value, 0x9e3779b1) ^ (low >>> 15);
    high = Math.imul(high + value, 0x85ebca6b) ^ (high >>> 13);
  };
  for (const { index } of route.arcs) mix(index);
  for (const [{ index }] of claims) mix(index);
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

/** The scale of the problem: the units in a usual hold, and what moving them is worth. */
function typicalLoad({ network, ranking }: Board): { pricePerLoad: number; unitsPerLoad: number } {
  const median = (values: number[]) => Float64Array.from(values).sort()[values.length >> 1];
  const sample = network.arcs.filter((_, index) => index % Math.ceil(network.arcs.length / 2000) === 0);
  const perNeed = network.sites.flatMap(({ yields }) =>
    yields.flat().map(({ need, items }) => sumOf(need.claims, (claim) => claim.quantity) / items),
  );
  const unitsPerLoad = Math.max(
    1,
    Math.min(median(sample.map(({ rig }) => 1 / rig.usualHoldShare)) ?? 1, median(perNeed) ?? 1),
  );
  const weights = ranking.gentle;
  const onePeriodLate = network.sites.flatMap(({ yields }) =>
    yields.filter((own) => own.length).map((own) => sumOf(own, ({ need, items }) => items * need.claims[0].priority)),
  );
  const perPeriod = weights.lateness * network.periodHours + weights.unmet / network.periods;
  return { pricePerLoad: unitsPerLoad * (median(onePeriodLate) ?? 1) * perPeriod || 1, unitsPerLoad };
}
