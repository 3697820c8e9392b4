import { sumOf } from '#collections';
import type { Claim } from '../../../network/types.js';
import type { Path } from '../time-space.js';
import type { Rows } from './rows.js';

/** A cargo path and the claims that it serves, one for each of its unit's items that has a taker. */
export class Column {
  /** The units that take it, in fractions. */
  flow = 0;
  /** For each unit: its cost less its worth, and its use of the rows, which is kept in the pool's arrays. */
  cost = 0;
  first = 0;
  end = 0;
  /** For how many rounds it has been empty and unattractive. */
  idle = 0;
  /** The units to move for each unit of money that the path gains. */
  pace = 0;

  constructor(
    readonly route: Path,
    readonly claims: [claim: Claim, items: number][],
    readonly key: number,
  ) {}
}

// A step assumes that all of a path's rows are priced, and so falls short. Anything below 2 still converges.
const OVERSHOOT = 1.7;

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
    let curve = 0;
    for (let entry = column.first; entry < column.end; entry++)
      curve += this.rows.penalty[this.entryRow[entry]] * this.entryUse[entry] * this.entryUse[entry];
    column.pace = OVERSHOOT / curve;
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
    const { pressure, penalty } = this.rows;
    for (let entry = column.first, end = column.end; entry < end; entry++) {
      const row = entryRow[entry];
      pressure[row] += penalty[row] * entryUse[entry] * change;
    }
    column.flow += change;
  }

  /**
   * Moves each column's flow towards the least of the augmented Lagrangian, given the others: once for all columns,
   * and again for those in use. Returns the entries read.
   */
  descend(sweeps: number): number {
    let steps = this.sweep(this.columns);
    const moving = this.columns.filter(({ idle }) => !idle);
    for (let sweep = 1; sweep < sweeps; sweep++) steps += this.sweep(moving);
    return steps;
  }

  /** Drops the columns that fail a test, and closes the gaps that they leave. */
  keep(test: (column: Column) => boolean): void {
    this.columns = this.columns.filter((column) => {
      if (test(column)) return true;
      this.shift(column, -column.flow);
      this.keys.delete(column.key);
      return false;
    });
    if (this.entries > 2 * sumOf(this.columns, ({ first, end }) => end - first)) this.compact();
  }

  /** Returns a function that puts the columns back as they are now. None may be described anew meanwhile. */
  save(): () => void {
    const { entryRow, entryUse, entries } = this;
    const saved = this.columns.map((column) => ({ column, flow: column.flow, first: column.first, end: column.end }));
    return () => {
      Object.assign(this, { entryRow, entryUse, entries, columns: [] });
      this.keys.clear();
      for (const { column, flow, first, end } of saved) {
        column.flow = flow;
        column.first = first;
        column.end = end;
        column.idle = 0;
        this.add(column);
      }
    };
  }

  private sweep(columns: Column[]): number {
    const { entryRow, entryUse } = this;
    const { pressure } = this.rows;
    let steps = 0;
    for (const column of columns) {
      const { first, end, flow } = column;
      let duals = 0;
      for (let entry = first; entry < end; entry++) {
        // Twice the row's price, with no branch for the processor to guess wrong.
        const value = pressure[entryRow[entry]];
        duals += entryUse[entry] * (value + Math.abs(value));
      }
      steps += end - first;
      const change = -(column.cost + duals / 2) * column.pace;
      if (change <= 0 && flow === 0) {
        column.idle++;
        continue;
      }
      column.idle = 0;
      this.shift(column, change > -flow ? change : -flow);
      steps += end - first;
    }
    return steps;
  }

  private compact(): void {
    const { entryRow, entryUse } = this;
    this.entryRow = new Int32Array(entryRow.length);
    this.entryUse = new Float64Array(entryRow.length);
    this.entries = 0;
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
