import type { Dispatch, Flag, Load } from '../plan.js';
import type { LinkTerms } from '../scenario.js';
import type { OpeningBalance } from '../settled.js';
import type { Rulebook, Unit } from './rulebook.js';

/** What has already happened in a live operation or a replay. The checker prices it, but cannot forbid it. */
export interface History {
  /** The first period start that has not passed. */
  nextPeriod: number;
  /** The terms that departed dispatches left on, by id, where the conditions no longer show them. */
  terms?: ReadonlyMap<string, LinkTerms>;
  /** When the plan was made, in epoch milliseconds, and what had been published before. A first plan has neither. */
  now?: number;
  published?: readonly Dispatch[];
}

export type Cargo = [unit: Unit, count: number][];

/** What one check has found so far. */
export class Audit {
  readonly faults: string[] = [];
  readonly flags: Flag[] = [];
  readonly costPerPeriod: number[];

  constructor(
    readonly rules: Rulebook,
    readonly history: History,
    readonly opening?: OpeningBalance,
  ) {
    this.costPerPeriod = new Array<number>(rules.periods).fill(0);
  }

  /** Whether the opening balance already holds what happened at a time. */
  isSettled(time: number): boolean {
    return time <= (this.opening?.until ?? -Infinity);
  }

  fault(subject: string, problem: string): void {
    this.faults.push(`${subject}: ${problem}`);
  }

  /** The period of a time, or undefined and a fault where it is no period start. */
  period(subject: string, time: string): number | undefined {
    const period = this.rules.at(time);
    if (this.rules.isPeriod(period)) return period;
    this.fault(subject, `${time} is not a period start inside the horizon`);
  }

  /** The sound lines of a load; each of the others is a fault. */
  cargo(subject: string | undefined, load: Load): Cargo {
    const lines: Cargo = [];
    for (const id of Object.keys(load)) {
      const [unit, count] = [this.rules.units.get(id), load[id]];
      if (unit && isWhole(count)) lines.push([unit, count]);
      else if (subject !== undefined)
        this.fault(subject, unit ? `${count} of ${id} is not a whole number above 0` : `unknown unit ${id}`);
    }
    return lines;
  }

  /** The same for a load whose faults are found elsewhere. */
  soundLines(load: Load): Cargo {
    return this.cargo(undefined, load);
  }
}

export function isWhole(count: number | undefined): count is number {
  return count !== undefined && Number.isInteger(count) && count > 0;
}

// The checker shares no code with the solvers, not even these two.
export function total<Row>(rows: readonly Row[], amountOf: (row: Row) => number): number {
  return rows.reduce((sum, row) => sum + amountOf(row), 0);
}

export function grouped<Row, Key>(rows: readonly Row[], keyOf: (row: Row) => Key): Map<Key, Row[]> {
  const groups = new Map<Key, Row[]>();
  for (const row of rows) {
    const key = keyOf(row);
    const group = groups.get(key);
    if (group) group.push(row);
    else groups.set(key, [row]);
  }
  return groups;
}

export const weightOf = (cargo: Cargo) => total(cargo, ([unit, count]) => unit.kg * count);
export const volumeOf = (cargo: Cargo) => total(cargo, ([unit, count]) => unit.m3 * count);
export const slotsOf = (cargo: Cargo) => total(cargo, ([unit, count]) => unit.slots * count);
export const unitsIn = (cargo: Cargo) => total(cargo, ([, count]) => count);

/** Whether an amount is over its limit by more than rounding. */
export const exceeds = (amount: number, limit = Infinity) => amount > limit * (1 + 1e-9) + 1e-9;

/** The units of a cargo that another does not take away. */
export function less(cargo: Cargo, taken: Cargo): Cargo {
  if (!taken.length) return cargo;
  const rest: Cargo = [];
  for (const [unit, count] of cargo) {
    const left = count - (taken.find(([other]) => other === unit)?.[1] ?? 0);
    if (left > 0) rest.push([unit, left]);
  }
  return rest;
}
