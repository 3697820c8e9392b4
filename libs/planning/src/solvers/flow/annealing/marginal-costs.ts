import { range } from '#collections';
import type { Bundle } from './bundle.js';
import type { Balances } from './balances.js';
import type { StockPoint, Series } from './stock-points.js';

/**
 * For each point, unit and period: the price of one unit more, and of one unit fewer, from then on. Larger changes
 * never cost less for each unit, so these tables rule out most moves at a glance.
 */
export class MarginalCosts {
  private readonly table: Float64Array;
  /** By point × units + unit: the series that the unit moves, and the units whose margins then change. */
  private readonly moved: Series[][];
  private readonly affected: number[][];
  private readonly stale: Uint8Array;
  private readonly staleCells: number[] = [];

  constructor(
    private readonly balances: Balances,
    points: readonly StockPoint[],
    private readonly periods: number,
    private readonly unitCount: number,
  ) {
    const units = range(unitCount);
    this.table = new Float64Array(points.length * (periods + 1) * unitCount * 2);
    this.moved = points.flatMap(({ series }) => units.map((unit) => series.filter(({ per }) => per[unit])));
    this.affected = this.moved.map((series) => units.filter((unit) => series.some(({ per }) => per[unit])));
    this.stale = new Uint8Array(this.moved.length);
    this.refresh(points);
  }

  /** At least what it costs to have a bundle at a point (`sign` 1), or to lack it (-1), from one period up to another. */
  between(point: number, bundle: Bundle, sign: number, from: number, until: number): number {
    const { table, unitCount } = this;
    const { kinds, counts, size } = bundle;
    const row = point * (this.periods + 1);
    const early = (row + (from < until ? from : until)) * unitCount;
    const late = (row + (from < until ? until : from)) * unitCount;
    const direction = from < until ? sign : -sign;
    let price = 0;
    for (let entry = 0; entry < size; entry++) {
      const count = direction * counts[entry];
      const unit = kinds[entry];
      if (count > 0) price += count * (table[2 * (early + unit)] - table[2 * (late + unit)]);
      else price -= count * (table[2 * (early + unit) + 1] - table[2 * (late + unit) + 1]);
    }
    return price;
  }

  /** The going price of a bundle at a point: halfway between what more of it earns and what less of it costs. */
  going(point: number, bundle: Bundle, period: number): number {
    const { table } = this;
    const { kinds, counts, size } = bundle;
    const row = (point * (this.periods + 1) + period) * this.unitCount;
    let price = 0;
    for (let entry = 0; entry < size; entry++) {
      const cell = 2 * (row + kinds[entry]);
      price += counts[entry] * (table[cell + 1] - table[cell]);
    }
    return price / 2;
  }

  /** Moves the balances of a point. The tables follow at the next `settle`. */
  receive(point: number, unit: number, period: number, quantity: number): void {
    const cell = point * this.unitCount + unit;
    for (const { balanceAt, end, per } of this.moved[cell])
      this.balances.addCapped(balanceAt[period], end, per[unit] * quantity);
    for (const other of this.affected[cell]) {
      if (!this.stale[cell - unit + other]) this.staleCells.push(cell - unit + other);
      this.stale[cell - unit + other] = 1;
    }
  }

  settle(): void {
    for (let cell = this.staleCells.pop(); cell !== undefined; cell = this.staleCells.pop()) {
      this.stale[cell] = 0;
      this.tabulate(cell);
    }
  }

  refresh(points: readonly StockPoint[]): void {
    for (const { index } of points)
      for (let unit = 0; unit < this.unitCount; unit++) this.tabulate(index * this.unitCount + unit);
  }

  private tabulate(cell: number): void {
    const { table, periods, unitCount } = this;
    const { level, shortfallPrice, slackReward } = this.balances;
    const unit = cell % unitCount;
    const last = 2 * ((((cell - unit) / unitCount) * (periods + 1) + periods - 1) * unitCount + unit);
    let kept = 0;
    for (const { balanceAt, end, per, spills } of this.moved[cell]) {
      const step = per[unit];
      let more = 0;
      let fewer = 0;
      for (let period = periods - 1, at = last, balance = end - 1; period >= 0; period--, at -= 2 * unitCount) {
        if (spills && this.balances.mostKept[balance] < Infinity) {
          more = this.balances.priceOfCapped(balance, end, step);
          fewer = this.balances.priceOfCapped(balance--, end, -step);
        } else if (balance >= balanceAt[period]) {
          const now = level[balance];
          const short = shortfallPrice[balance];
          const slack = slackReward[balance--];
          const price = now * (now < 0 ? short : slack);
          more += price - (now + step) * (now + step < 0 ? short : slack);
          fewer += price - (now - step) * (now - step < 0 ? short : slack);
        }
        table[at] = kept * table[at] + more;
        table[at + 1] = kept * table[at + 1] + fewer;
      }
      kept = 1;
    }
  }
}
