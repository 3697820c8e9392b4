import { LinearModel, Sum } from '../linear-model.js';

const PARTS = ['lower', 'upper', 'whole', 'rowLower', 'rowUpper', 'rowStarts', 'columns', 'coefficients'] as const;

export function copyOf(model: LinearModel): LinearModel {
  return Object.assign(new LinearModel(), Object.fromEntries(PARTS.map((part) => [part, model[part].slice()])));
}

export function rowsAddedBy(model: LinearModel, addRows: () => void): number[] {
  const first = model.rowLower.length;
  addRows();
  return Array.from({ length: model.rowLower.length - first }, (_, index) => first + index);
}

/** The geometric mean of the sum's coefficients. */
export function typicalCoefficient({ terms }: Sum): number {
  const sizes = [...terms.values()].filter(Boolean).map((coefficient) => Math.log(Math.abs(coefficient)));
  return sizes.length ? Math.exp(sizes.reduce((total, size) => total + size) / sizes.length) : 1;
}

const LARGEST_ROW = 1e6;

/** Limits a measure. The row is scaled, as HiGHS's tolerances are absolute and a measure can run to billions. */
export function capAt(model: LinearModel, sum: Sum, limit: number): void {
  const scale = 1 / Math.max(typicalCoefficient(sum), Math.abs(limit - sum.constant) / LARGEST_ROW);
  model.atMost(new Sum().addSum(sum, scale), limit * scale);
}

/** Shares by which a held measure may slip. The looser ones are for when HiGHS's rounding leaves it no solution. */
export const HOLD_SLACKS = [1e-13, 1e-10, 1e-7];

/** Keeps a measure from getting worse than a value that a solution has reached. */
export function holdAt(model: LinearModel, sum: Sum, value: number, slack = HOLD_SLACKS[0]): void {
  capAt(model, sum, value + slack * (Math.abs(value) + typicalCoefficient(sum)));
}

/** The values with the whole ones rounded, if every row still holds then. */
export function roundedSolution(model: LinearModel, found: Float64Array): Float64Array | undefined {
  const { whole, rowStarts, columns, coefficients, rowLower, rowUpper } = model;
  const values = found.map((value, variable) => (whole[variable] ? Math.round(value) : value));
  for (let row = 0; row < rowLower.length; row++) {
    let [total, slack] = [0, 1e-5];
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      const term = coefficients[entry] * values[columns[entry]];
      total += term;
      slack += 1e-10 * Math.abs(term);
    }
    if (!(total >= rowLower[row] - slack && total <= rowUpper[row] + slack)) return undefined;
  }
  return values;
}

/** Of the solutions that keep a model's rows, the one with the least sums, taken in turn. */
export function firstBy(sums: Sum[], model: LinearModel, solutions: readonly Float64Array[]): Float64Array | undefined {
  const lead = (a: Float64Array, b: Float64Array) =>
    sums.map((sum) => sum.valueAt(a) - sum.valueAt(b)).find((difference) => Math.abs(difference) > 1e-6) ?? 0;
  return solutions
    .flatMap((values) => roundedSolution(model, values) ?? [])
    .sort(lead)
    .at(0);
}
