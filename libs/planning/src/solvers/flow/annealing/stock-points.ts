import { groupBy, range, sumOf } from '#collections';
import type { Claim, Need } from '../../../network/types.js';
import { type Balances, PLENTY } from './balances.js';
import type { ReducedCosts } from './reduced-costs.js';

/** A run of balances over time that units move when they come to a point: each unit adds `per[unit]` from then on. */
export interface Series {
  end: number;
  /** By period: the balance that it starts at. */
  balanceAt: Int32Array;
  per: Float64Array;
  /** Whether some of its balances pass on only so much. */
  spills: boolean;
}

/** Where cargo can be in the annealing. A node has up to one of each kind. */
export interface StockPoint {
  index: number;
  kind: 'supply' | 'store' | 'outlet';
  node: number;
  series: Series[];
}

export interface NodePoints {
  supply?: StockPoint;
  /** Left out where cargo only starts or only ends, so that links attach to the supply or the outlet itself. */
  store?: StockPoint;
  outlet?: StockPoint;
}

/** Lays out the points of every node, with their balances as they stand before anything is shipped. */
export class StockPoints {
  readonly all: StockPoint[] = [];
  readonly byNode: NodePoints[];

  constructor(
    private readonly costs: ReducedCosts,
    private readonly balances: Balances,
  ) {
    const { network } = costs;
    const [entered, left] = [new Set(costs.arcs.map(({ to }) => to)), new Set(costs.arcs.map(({ from }) => from))];
    const needsAt = groupBy(network.needs, ({ node }) => node);
    const lotsAt = groupBy(network.lots, ({ node }) => node);
    this.byNode = network.sites.map((_, node) => {
      const storage = costs.storage.subarray(node * network.periods, (node + 1) * network.periods).some(Boolean);
      const lots = lotsAt.get(node) ?? [];
      const series = (needsAt.get(node) ?? []).flatMap((need) => this.backlogs(need));
      const outlet = series.length ? this.point('outlet', node, series) : undefined;
      const supply = lots.some(({ landed }) => !landed) ? this.supply(node) : undefined;
      const onlyStarts = supply && !entered.has(node) && !outlet && lots.every(({ landed }) => !landed);
      const onlyEnds = !supply && !left.has(node) && outlet && !(storage && series.some(({ spills }) => spills));
      const store = onlyStarts || onlyEnds ? undefined : this.store(node);
      for (const { landed, unit, from, quantity } of lots) {
        const point = store ?? outlet;
        if (landed && point) this.receive(point, unit, from, quantity);
      }
      return { supply, store, outlet };
    });
  }

  private receive({ series }: StockPoint, unit: number, period: number, quantity: number): void {
    for (const { balanceAt, end, per } of series)
      if (per[unit]) this.balances.addCapped(balanceAt[period], end, per[unit] * quantity);
  }

  private point(kind: StockPoint['kind'], node: number, series: Series[]): StockPoint {
    return this.all[this.all.push({ index: this.all.length, kind, node, series }) - 1];
  }

  /** A balance for each period; `add` adds none where the period shares the next one's. */
  private series(per: number[], add: (period: number) => void): Series {
    const balanceAt = new Int32Array(this.costs.network.periods);
    for (let period = 0; period < balanceAt.length; period++) {
      balanceAt[period] = this.balances.count;
      add(period);
    }
    return { end: this.balances.count, balanceAt, per: Float64Array.from(per), spills: false };
  }

  private only(unit: number): number[] {
    return range(this.costs.network.unitCount).map((other) => Number(other === unit));
  }

  /** Supply only falls between one lot and the next, so it needs a balance only for the last period before each. */
  private supply(node: number): StockPoint {
    const { network, duals, grains } = this.costs;
    const { units, layers } = network.catalog;
    const series = range(units.length / layers.length).map((stated) => {
      const unit = stated * layers.length;
      const lots = network.lotsAt(node, unit).filter(({ landed }) => !landed);
      const by = (period: number) => lots.filter(({ from }) => from <= period);
      const dual = (period: number) =>
        period < network.periods
          ? Math.min(this.costs.dearest[unit], ...by(period).map(({ index }) => duals.lot[index]))
          : 0;
      const drawing = units.map(({ id }) => Number(id === units[unit].id));
      return this.series(drawing, (period) => {
        if (period + 1 < network.periods && !lots.some(({ from }) => from === period + 1)) return;
        const quantity = Math.min(
          PLENTY,
          sumOf(by(period), (lot) => lot.quantity),
        );
        this.balances.addLimit(quantity, dual(period) - dual(period + 1), grains[unit]);
      });
    });
    return this.point('supply', node, series);
  }

  /** A unit's worth falls from one period to the next by the price of stock, and rises by that of storage. */
  private store(node: number): StockPoint {
    const { network, storage, grains, weights, mostHeld } = this.costs;
    const { periods, unitCount, sites } = network;
    const holding = weights.cost * sites[node].holdingCost;
    const worths = range(unitCount).map((unit) => this.costs.worthsAt(node, unit));
    const fall = (unit: number, period: number) => worths[unit][period] + holding - (worths[unit][period + 1] ?? 0);
    const room = storage.subarray(node * periods, (node + 1) * periods);
    const tight = Math.min(...room) < 2 * mostHeld[node] + 10 * this.costs.unitsPerLoad;
    const rent = range(periods).map((period) =>
      tight ? Math.max(0, ...worths.map((_, unit) => -fall(unit, period))) : 0,
    );
    const series = worths.map((_, unit) =>
      this.series(this.only(unit), (period) =>
        this.balances.addLimit(0, Math.max(0, fall(unit, period) + rent[period]), grains[unit]),
      ),
    );
    const taken = worths.map(() => -1);
    const addRoom = (period: number) => this.balances.addLimit(Math.min(PLENTY, room[period]), rent[period], grains[0]);
    if (tight) series.push(this.series(taken, addRoom));
    return this.point('store', node, series);
  }

  /** A series for each priority of a need: all claims of at least that priority, weighted by its lead over the next. */
  private backlogs(need: Need): Series[] {
    const { network, weights } = this.costs;
    const { periods, lateUntil, periodHours } = network;
    const per = network.sites[need.node].yields.map((own) => own.find((entry) => entry.need === need)?.items ?? 0);
    const priorities = [...new Set(need.claims.map(({ priority }) => priority))].sort((a, b) => b - a);
    return priorities.map((least, rank) => {
      const claims = need.claims.filter(({ priority }) => priority >= least);
      const lead = least - (priorities[rank + 1] ?? 0);
      const total = (test: (claim: Claim) => boolean) => sumOf(claims, (claim) => (test(claim) ? claim.quantity : 0));
      const series = this.series(per, (period) => {
        const isLast = period === periods - 1;
        const hours = periodHours * (isLast ? lateUntil - period : 1);
        const due = total((claim) => Math.max(claim.due, claim.earliest) <= period);
        const balance = this.balances.addNeed(-due, lead * (weights.lateness * hours + (isLast ? weights.unmet : 0)));
        if (claims.some(({ earliest }) => earliest === period + 1))
          this.balances.mostKept[balance] = total(({ earliest }) => earliest <= period) - due;
      });
      return { ...series, spills: claims.some(({ earliest }) => earliest > 0) };
    });
  }
}
