import { InputError, readAll } from '../input/input-error.js';
import { unknownName } from '../input/nearest-name.js';
import { parse } from '../input/parse.js';
import { comparedIn, type Comparison, type Judgements, judgementsSchema } from './judgements.js';

// 0.33 passes for a third, and 0.14 for a seventh.
const RECIPROCAL_SLACK = 0.05;

function expect(holds: unknown, field: string, message: string): asserts holds {
  if (!holds) throw InputError.at(field, message);
}

const repeated = (names: string[]) => names.find((name, index) => names.indexOf(name) !== index);

export function readJudgements(input: unknown): Judgements {
  const judgements = parse(judgementsSchema, input);
  const { clusters = [], alternatives, comparisons = [], clusterComparisons = [], supermatrix } = judgements;
  const clusterIds = clusters.map((cluster) => cluster.id);
  const elements = clusters.flatMap((cluster) => cluster.elements);
  for (const twice of [repeated(clusterIds), repeated(elements)])
    expect(twice === undefined, 'clusters', `${JSON.stringify(twice)} is used twice`);
  if (alternatives !== undefined)
    expect(clusterIds.includes(alternatives), 'alternatives', unknownName('cluster', alternatives, clusterIds));
  expect(!supermatrix !== !comparisons.length, 'comparisons', 'give either comparisons or a supermatrix');
  expect(
    !clusterComparisons.length || (clusters.length && !supermatrix),
    'clusterComparisons',
    'needs clusters and comparisons',
  );
  if (supermatrix) expectSquare(supermatrix, elements.length || supermatrix.length, 'supermatrix');
  else expect(clusters.length || comparisons.length === 1, 'clusters', 'is required for more than one comparison');

  const clusterOf = new Map(clusters.flatMap(({ id, elements: members }) => members.map((member) => [member, id])));
  const within = (table: string) => (error: InputError, _: unknown, row: number) =>
    error.within(`${table}[${row}]`, '.');
  readAll(comparisons, checkForm, within('comparisons'));
  readAll(clusterComparisons, checkForm, within('clusterComparisons'));
  if (clusters.length) readAll(comparisons, placeChecker('element', clusterOf), within('comparisons'));
  readAll(
    clusterComparisons,
    placeChecker('cluster', new Map(clusterIds.map((id) => [id, '']))),
    within('clusterComparisons'),
  );
  return judgements;
}

function expectSquare(matrix: number[][], size: number, field: string): void {
  expect(matrix.length === size, field, `must have ${size} rows, one for each element`);
  matrix.forEach((row, index) => expect(row.length === size, `${field}[${index}]`, `must have ${size} entries`));
}

function checkForm(comparison: Comparison): void {
  const { pairs, matrix, elements, weights } = comparison;
  expect([pairs, matrix, weights].filter(Boolean).length === 1, 'pairs', 'give one of pairs, matrix and weights');
  expect(!matrix === !elements, 'elements', 'names the rows of a matrix; give both or neither');
  if (weights) expect(Object.values(weights).some(Boolean), 'weights', 'needs a weight above 0');
  if (pairs) checkPairs(pairs, comparedIn(comparison));
  if (!matrix || !elements) return;
  expect(repeated(elements) === undefined, 'elements', `${JSON.stringify(repeated(elements))} is used twice`);
  expectSquare(matrix, elements.length, 'matrix');
  matrix.forEach((row, i) =>
    row.forEach((value, j) => {
      const wanted = i === j ? '1' : `1 over the entry [${j}][${i}], which is ${matrix[j][i]}`;
      expect(Math.abs(value * matrix[j][i] - 1) <= RECIPROCAL_SLACK, `matrix[${i}][${j}]`, `must be ${wanted}`);
    }),
  );
}

function checkPairs(pairs: NonNullable<Comparison['pairs']>, names: string[]): void {
  const seen = new Set<string>();
  pairs.forEach(([one, other], row) => {
    const key = JSON.stringify([one, other].sort());
    expect(one !== other, `pairs[${row}]`, `compares ${JSON.stringify(one)} with itself`);
    expect(!seen.has(key), `pairs[${row}]`, 'compares the same two as an earlier pair');
    seen.add(key);
  });
  const joined = new Set([names[0]]);
  for (const name of joined)
    for (const [one, other] of pairs) if (one === name || other === name) joined.add(one).add(other);
  const apart = JSON.stringify(names.find((name) => !joined.has(name)));
  expect(joined.size === names.length, 'pairs', `no chain of pairs joins ${JSON.stringify(names[0])} and ${apart}`);
}

/** A comparison is made for one known thing, among the members of one group, and only once. */
function placeChecker(kind: string, groupOf: Map<string, string>): (comparison: Comparison) => void {
  const made = new Set<string>();
  return (comparison) => {
    const field = comparison.elements ? 'elements' : comparison.pairs ? 'pairs' : 'weights';
    const names = comparedIn(comparison);
    expect(comparison.for !== undefined, 'for', 'is required');
    expect(groupOf.has(comparison.for), 'for', unknownName(kind, comparison.for, groupOf.keys()));
    for (const name of names) {
      if (!groupOf.has(name)) throw InputError.at(field, unknownName(kind, name, groupOf.keys()));
      expect(groupOf.get(name) === groupOf.get(names[0]), field, 'must all be in one cluster');
    }
    const key = JSON.stringify([comparison.for, groupOf.get(names[0])]);
    expect(!made.has(key), 'for', 'an earlier comparison already weighs these for it');
    made.add(key);
  };
}
