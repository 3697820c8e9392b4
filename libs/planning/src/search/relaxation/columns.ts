import type { Claim, Route } from '../../network/types.js';
import type { Rows } from './rows.js';

/** A cargo path and the claims that it serves, one for each of its unit's items that has a taker. */
export interface Column {
  route: Route;
  claims: [claim: Claim, items: number][];
  key: number;
  /** The units that take it, in fractions, beyond those already shipped on the board. */
  flow: number;
  /** For each unit: its cost less its worth, and its use of the rows, which is kept in the pool's arrays. */
  cost: number;
  first: number;
  end: number;
  /** For how many sweeps it has been empty and unattractive. */
  idle: number;
}

/** The columns of the relaxation, and the coordinate descent that sets their flows. */
export class ColumnPool {
  columns: Column[] = [];
  private readonly keys = new Set<number>();
  private entryRow = new Int32Array(1 << 14);
  private entryUse = new Float64Array(1 << 14);
  private entries = 0;

  constructor(private readonly rows: Rows) {}

  has(key: number): boolean {
    return this.keys.has(key);
  }

  add(column: Column): void {
    this.keys.add(column.key);
    this.columns.push(column);
  }

  /** Gives a column new entries, which `write` lists through `use`; it returns the column's cost. */
  describe(column: Column, write: () => number): void {
    const { flow } = column;
    this.shift(column, -flow);
    column.first = this.entries;
    column.cost = write();
    column.end = this.entries;
    this.shift(column, flow);
  }

  use(row: number, amount: number): void {
    if (!amount || this.rows.limit[row] === Infinity) return;
    if (this.entries === this.entryRow.length) this.resize(2 * this.entries);
    this.entryRow[this.entries] = row;
    this.entryUse[this.entries++] = amount;
  }

  shift(column: Column, change: number): void {
    const { entryRow, entryUse } = this;
    const { pressure, stiffness } = this.rows;
    for (let entry = column.first; entry < column.end; entry++) {
      pressure[entryRow[entry]] += stiffness[entryRow[entry]] * entryUse[entry] * change;
    }
    column.flow += change;
  }

  /** Takes the room of whole units out of the rows for good. */
  settle(column: Column, units: number): void {
    for (let entry = column.first; entry < column.end; entry++) {
      const row = this.entryRow[entry];
      // Rounding up may overshoot a claim, and no flow could make up for that.
      const use = this.entryUse[entry] * units;
      this.rows.tighten(row, row >= this.rows.lot ? Math.min(use, this.rows.limit[row]) : use);
    }
    this.shift(column, -Math.min(units, column.flow));
  }

  /** Moves each column's flow to the least of the augmented Lagrangian, given the others. Returns the work done. */
  sweep(all: boolean): number {
    const { entryRow, entryUse } = this;
    const { pressure, stiffness } = this.rows;
    let steps = 0;
    for (const column of this.columns) {
      if (!all && column.idle) continue;
      const { first, end } = column;
      let slope = column.cost;
      let curve = 0;
      for (let entry = first; entry < end; entry++) {
        const row = entryRow[entry];
        if (pressure[row] <= 0) continue;
        slope += entryUse[entry] * pressure[row];
        curve += entryUse[entry] * entryUse[entry] * stiffness[row];
      }
      steps += end - first;
      if (slope >= 0 && column.flow === 0) {
        column.idle++;
        continue;
      }
      column.idle = 0;
      const change = this.newtonStep(column, slope, curve);
      if (change > 1e-6 || change < -1e-6 || change === -column.flow) this.shift(column, change);
      steps += 2 * (end - first);
    }
    return steps;
  }

  /** Drops the columns that fail a test, and closes the gaps that they leave. */
  keep(test: (column: Column) => boolean): void {
    const kept: Column[] = [];
    for (const column of this.columns) {
      if (test(column)) kept.push(column);
      else {
        this.shift(column, -column.flow);
        this.keys.delete(column.key);
      }
    }
    this.columns = kept;
    if (this.entries > 2 * kept.reduce((sum, { first, end }) => sum + end - first, 0)) this.compact();
  }

  /** A step on the rows that have a price, cut back for those that the step would give one. */
  private newtonStep({ first, end, flow }: Column, slope: number, curve: number): number {
    const { entryRow, entryUse } = this;
    const { pressure, stiffness } = this.rows;
    const step = Math.max(-flow, curve ? -slope / curve : slope < 0 ? 1e9 : -flow);
    for (let entry = first; entry < end; entry++) {
      const row = entryRow[entry];
      if (pressure[row] > 0) continue;
      const rise = stiffness[row] * entryUse[entry];
      if (pressure[row] + rise * step <= 0) continue;
      slope += entryUse[entry] * pressure[row];
      curve += entryUse[entry] * rise;
    }
    return curve ? Math.max(-flow, -slope / curve) : step;
  }

  private compact(): void {
    const { entryRow, entryUse } = this;
    [this.entryRow, this.entryUse, this.entries] = [
      new Int32Array(entryRow.length),
      new Float64Array(entryRow.length),
      0,
    ];
    for (const column of this.columns) {
      const { first, end } = column;
      column.first = this.entries;
      for (let entry = first; entry < end; entry++) {
        this.entryRow[this.entries] = entryRow[entry];
        this.entryUse[this.entries++] = entryUse[entry];
      }
      column.end = this.entries;
    }
  }

  private resize(size: number): void {
    const { entryRow, entryUse } = this;
    (this.entryRow = new Int32Array(size)).set(entryRow);
    (this.entryUse = new Float64Array(size)).set(entryUse);
  }
}
