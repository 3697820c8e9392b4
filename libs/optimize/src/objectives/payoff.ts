import { minimiseInTurn, type Reached, type Solving } from './in-turn.js';
import type { NoSolution } from './minimiser.js';
import { criterionOf, directionOf, lossOf, type Problem } from './problem.js';
import { firstBy } from './rows.js';

export interface PayoffTable {
  /** The row of a measure optimises it first, and then the others in their order. */
  rows: { measure: string; proven: boolean; measures: Record<string, number> }[];
  best: Record<string, number>;
  worst: Record<string, number>;
}

/** Optimises the measures in order. */
export function optimiseInOrder(
  problem: Problem,
  order: readonly string[],
  solving: Solving & { tieBreaks?: readonly string[] },
  start?: Float64Array,
) {
  const [steps, tieBreaks] = [order, solving.tieBreaks ?? []].map((names) =>
    names.map((name) => lossOf(problem, name)),
  );
  return minimiseInTurn({ ...problem, steps, tieBreaks }, solving, { start });
}

function valuesOf(problem: Problem, measures: readonly string[], values: Float64Array): Record<string, number> {
  return Object.fromEntries(measures.map((measure) => [measure, criterionOf(problem, measure).sum.valueAt(values)]));
}

/** The order of each row: its own measure, and then the others as they were named. */
export function payoffOrders<Name extends string>(named: readonly Name[]): Name[][] {
  const measures = [...new Set(named)];
  return measures.map((measure) => [measure, ...measures.filter((other) => other !== measure)]);
}

/** The table, and the solution behind each of its rows. */
export function payoffTable(
  problem: Problem,
  named: readonly string[],
  { minimise, budget, lastChance = budget }: Solving,
  starts: readonly Float64Array[] = [],
): { table: PayoffTable; solutions: Reached[] } | NoSolution {
  const measures = [...new Set(named)];
  const solutions: Reached[] = [];
  for (const [row, order] of payoffOrders(named).entries()) {
    const solving = { minimise, budget: budget.share(1 / (measures.length - row)), lastChance };
    const found = optimiseInOrder(
      problem,
      order,
      solving,
      bestIn(problem, order, [...starts, ...solutions.map(({ values }) => values)]),
    );
    if ('status' in found) return found;
    solutions.push(found);
  }
  return { table: tableOf(problem, measures, measures, solutions), solutions };
}

/** Of the solutions that the problem allows, the one that comes first in an order of measures. */
export function bestIn(problem: Problem, order: readonly string[], solutions: readonly Float64Array[]) {
  return firstBy(
    order.map((measure) => lossOf(problem, measure)),
    problem.model,
    solutions,
  );
}

export function tableOf(problem: Problem, measures: string[], rowNames: string[], solutions: Reached[]): PayoffTable {
  const rows = solutions.map(({ values, proven }, row) => ({
    measure: rowNames[row],
    proven,
    measures: valuesOf(problem, measures, values),
  }));
  return tabulate(rows, (measure) => directionOf(problem, measure));
}

/** `signOf` is 1 for a measure of which less is better, else -1. */
export function tabulate(rows: PayoffTable['rows'], signOf: (measure: string) => number = () => 1): PayoffTable {
  const extremes = (side: 1 | -1) =>
    Object.fromEntries(
      Object.keys(rows[0].measures).map((measure) => {
        const sign = side * signOf(measure);
        return [measure, sign * Math.min(...rows.map((row) => sign * row.measures[measure]))];
      }),
    );
  return { rows, best: extremes(1), worst: extremes(-1) };
}
