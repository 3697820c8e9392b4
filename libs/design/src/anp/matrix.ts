import { sum } from '#collections';

/** Square, and kept by rows. */
export type Matrix = number[][];

export const matrixOf = (size: number, entry: (row: number, column: number) => number): Matrix =>
  Array.from({ length: size }, (_, row) => Array.from({ length: size }, (_, column) => entry(row, column)));

export const applied = (matrix: Matrix, vector: number[]) =>
  matrix.map((row) => row.reduce((sum, entry, column) => sum + entry * vector[column], 0));

export const columnsOf = (matrix: Matrix): Matrix => matrixOf(matrix.length, (row, column) => matrix[column][row]);

export const squared = (matrix: Matrix): Matrix =>
  columnsOf(columnsOf(matrix).map((column) => applied(matrix, column)));

/** Scaled to add up to 1, unless all are 0. */
export function normalised(values: number[]): number[] {
  const total = sum(values);
  return total ? values.map((value) => value / total) : values;
}
