import { sum } from '#collections';
import { applied, columnsOf, type Matrix, matrixOf, normalised, squared } from './matrix.js';

export interface Limit {
  matrix: Matrix;
  /** Where the weight that starts as given ends up. */
  priorities: number[];
  /** How much of that weight passes each element on its way; for the criteria of a hierarchy, their weights. */
  passing: number[];
}

const MOST_SQUARINGS = 60;

/**
 * The mean of a supermatrix's powers in the long run, which exists for cyclic and reducible ones too. It equals the
 * plain limit for a matrix that keeps half of each weight in place, as that has no cycle to keep turning in.
 * An element that passes nothing on, such as an alternative in a hierarchy, keeps what it gets.
 */
export function limitOf(supermatrix: Matrix, start: number[]): Limit {
  const columns = columnsOf(supermatrix).map(normalised);
  let power = matrixOf(columns.length, (row, column) => {
    const kept = Number(row === column);
    return sum(columns[column]) ? (kept + columns[column][row]) / 2 : kept;
  });
  let passing = start;
  for (let round = 0, settled = false; round < MOST_SQUARINGS && !settled; round++) {
    const later = applied(power, passing);
    passing = passing.map((weight, element) => weight + later[element]);
    const next = columnsOf(columnsOf(squared(power)).map(normalised));
    settled = next.every((row, i) => row.every((entry, j) => Math.abs(entry - power[i][j]) <= 1e-13 * entry + 1e-30));
    power = next;
  }
  return { matrix: power, priorities: applied(power, start), passing };
}
