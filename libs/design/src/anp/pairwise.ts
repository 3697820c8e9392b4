import { sum } from '#collections';
import { comparedIn, type Comparison } from '#domain';
import { applied, type Matrix, matrixOf, normalised, squared } from './matrix.js';

export interface Weighing {
  priorities: Record<string, number>;
  /** 0 for judgements that agree fully, and about 1 for random ones. */
  consistencyRatio: number;
  /** The judgement that departs most from the priorities, and the ratio that they imply. */
  oddest?: { pair: [string, string]; judged: number; implied: number };
}

// The mean consistency index of random matrices of each size, from Saaty (2005).
const RANDOM_INDEX = [0, 0, 0, 0.52, 0.89, 1.11, 1.25, 1.35, 1.4, 1.45, 1.49, 1.52, 1.54, 1.56, 1.58, 1.59];
// Beyond that, the line that Alonso and Lamata (2006) fitted to the mean eigenvalue.
const randomIndex = (size: number) => RANDOM_INDEX.at(size) ?? (1.7699 * size - 4.3513) / (size - 1);

const SQUARINGS = 30;

/** Priorities by the principal eigenvector. Pairs that were not judged are filled in by Harker's method. */
export function weigh(comparison: Comparison): Weighing {
  const names = comparedIn(comparison);
  const named = (values: number[]) => Object.fromEntries(names.map((name, index) => [name, values[index]]));
  if (comparison.weights)
    return { priorities: named(normalised(Object.values(comparison.weights))), consistencyRatio: 0 };

  const judged = judgedMatrix(comparison, names);
  const size = names.length;
  const matrix = matrixOf(size, (i, j) => (i === j ? 1 + judged[i].filter((entry) => !entry).length : judged[i][j]));
  const weights = principalVector(matrix);
  const eigenvalue = sum(applied(matrix, weights));
  const consistencyRatio = size < 3 ? 0 : Math.max(0, (eigenvalue - size) / (size - 1) / randomIndex(size));
  const oddest = names
    .flatMap((one, i) =>
      names.map((other, j) => ({
        pair: [one, other] as [string, string],
        judged: judged[i][j],
        implied: weights[i] / weights[j],
      })),
    )
    .reduce((a, b) => (b.judged / b.implied > a.judged / a.implied ? b : a));
  return { priorities: named(weights), consistencyRatio, oddest };
}

/** 0 stands for a pair that was not judged. */
function judgedMatrix({ matrix, pairs = [] }: Comparison, names: string[]): Matrix {
  // Of 3 and 0.33, the 3 is the one that was meant exactly.
  if (matrix)
    return matrixOf(names.length, (i, j) =>
      i === j ? 1 : matrix[i][j] >= matrix[j][i] ? matrix[i][j] : 1 / matrix[j][i],
    );
  const judged = matrixOf(names.length, (i, j) => Number(i === j));
  for (const [one, other, ratio] of pairs) {
    const [i, j] = [names.indexOf(one), names.indexOf(other)];
    [judged[i][j], judged[j][i]] = [ratio, 1 / ratio];
  }
  return judged;
}

function principalVector(matrix: Matrix): number[] {
  let power = matrix;
  for (let round = 0; round < SQUARINGS; round++) {
    const scale = sum(power.flat());
    power = squared(power.map((row) => row.map((entry) => entry / scale)));
  }
  return normalised(power.map(sum));
}
