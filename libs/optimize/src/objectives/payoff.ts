import { minimiseInTurn, type Reached, type Solving } from './in-turn.js';
import type { NoSolution } from './minimiser.js';
import { criterionOf, directionOf, lossOf, type Problem } from './problem.js';

export interface PayoffTable {
  /** The row of a measure optimises it first, and then the others in their order. */
  rows: { measure: string; proven: boolean; measures: Record<string, number> }[];
  best: Record<string, number>;
  worst: Record<string, number>;
}

/** Optimises the measures in order. */
export function optimiseInOrder(problem: Problem, order: readonly string[], solving: Solving, start?: Float64Array) {
  return minimiseInTurn({ ...problem, steps: order.map((measure) => lossOf(problem, measure)) }, solving, { start });
}

export function valuesOf(problem: Problem, measures: readonly string[], values: Float64Array): Record<string, number> {
  return Object.fromEntries(measures.map((measure) => [measure, criterionOf(problem, measure).sum.valueAt(values)]));
}

/** The table, and the solution behind each of its rows. */
export function payoffTable(
  problem: Problem,
  named: readonly string[],
  { minimise, budget, lastChance = budget }: Solving,
): { table: PayoffTable; solutions: Reached[] } | NoSolution {
  const measures = [...new Set(named)];
  const solutions: Reached[] = [];
  for (const [row, measure] of measures.entries()) {
    const order = [measure, ...measures.filter((other) => other !== measure)];
    const solving = { minimise, budget: budget.share(1 / (measures.length - row)), lastChance };
    const found = optimiseInOrder(problem, order, solving, solutions.at(-1)?.values);
    if ('status' in found) return found;
    solutions.push(found);
  }
  return { table: tabulate(problem, measures, measures, solutions), solutions };
}

export function tabulate(problem: Problem, measures: string[], rowNames: string[], solutions: Reached[]): PayoffTable {
  const rows = solutions.map(({ values, proven }, row) => ({
    measure: rowNames[row],
    proven,
    measures: valuesOf(problem, measures, values),
  }));
  const extremes = (side: 1 | -1) =>
    Object.fromEntries(
      measures.map((measure) => {
        const sign = side * directionOf(problem, measure);
        return [measure, sign * Math.min(...rows.map((row) => sign * row.measures[measure]))];
      }),
    );
  return { rows, best: extremes(1), worst: extremes(-1) };
}
