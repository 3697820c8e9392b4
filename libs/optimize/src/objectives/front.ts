import type { Reached, Solving } from './in-turn.js';
import type { NoSolution } from './minimiser.js';
import { bestIn, optimiseInOrder } from './payoff.js';
import { lossOf, type Problem } from './problem.js';
import { capAt, copyOf, holdAt } from './rows.js';

export interface FrontOptions extends Solving {
  between: readonly [string, string];
  /** The most points to find. */
  points: number;
  /** Measures that are held at their optimum along the whole front, in this order. */
  first?: readonly string[];
  /** Measures that choose, as far as time allows, among the solutions at one point. */
  tieBreaks?: readonly string[];
  /** Known solutions. */
  starts?: readonly Float64Array[];
  onProgress?: (front: Reached[]) => void;
}

interface Point {
  solution: Reached;
  at: [number, number];
}

/** A range of the second measure that may hold more points; `below` is the best known solution under it. */
interface Stretch {
  low: number;
  high: number;
  below: Point;
}

// Narrower stretches, as a share of the whole front, are not searched.
const FINEST_STRETCH = 1e-3;

/**
 * Solutions of which none is beaten in both measures, from the best in the first to the best in the second. Each
 * halves the widest stretch that is left, by a limit on the second measure, so points in hollows are found too.
 */
export function paretoFront(given: Problem, options: FrontOptions): Reached[] | NoSolution {
  const { between, points, first = [], starts = [], tieBreaks, minimise, budget, onProgress } = options;
  const losses = between.map((measure) => lossOf(given, measure));
  const found: Point[] = [];
  const front = () => undominated(found, (point) => point.at);
  const solving = () => ({
    minimise,
    budget: budget.share(1 / Math.max(1, points - front().length)),
    lastChance: budget,
    tieBreaks,
  });
  const add = (solution: Reached): Point => {
    const point: Point = { solution, at: [losses[0].valueAt(solution.values), losses[1].valueAt(solution.values)] };
    found.push(point);
    onProgress?.(front().map((kept) => kept.solution));
    return point;
  };

  const order = [...first, ...between];
  const left = optimiseInOrder(given, order, solving(), bestIn(given, order, starts));
  if ('status' in left) return left;
  const problem = { ...given, model: copyOf(given.model) };
  for (const loss of first.map((measure) => lossOf(given, measure)))
    holdAt(problem.model, loss, loss.valueAt(left.values));
  const high = add(left).at[1];
  const solveFrom = (own: Problem, measures: readonly string[], known: Float64Array) =>
    optimiseInOrder(own, measures, solving(), bestIn(own, measures, [known, ...starts]) ?? known);
  const right = solveFrom(problem, between.toReversed(), left.values);
  if ('status' in right) return right;
  const end = add(right);

  const stretches: Stretch[] = [{ low: end.at[1], high, below: end }];
  const finest = Math.max(FINEST_STRETCH * (high - end.at[1]), noiseAt(high));
  while (front().length < points && !budget.exhausted) {
    const widest = stretches.sort((a, b) => a.high - a.low - (b.high - b.low)).pop();
    if (!widest || widest.high - widest.low <= finest) break;
    const middle = (widest.low + widest.high) / 2;
    const model = copyOf(problem.model);
    capAt(model, losses[1], middle);
    const solution = solveFrom({ ...problem, model }, between, widest.below.solution.values);
    if ('status' in solution) return solution;
    const point = add(solution);
    stretches.push({ ...widest, high: point.at[1] }, { low: middle, high: widest.high, below: point });
  }
  return front().map((point) => point.solution);
}

const noiseAt = (value: number) => 1e-6 + 1e-7 * Math.abs(value);

/** The points that no other matches in both losses, in order of the first; of equal ones, the earliest. */
export function undominated<Row>(rows: readonly Row[], lossesOf: (row: Row) => [number, number]): Row[] {
  const matches = (a: Row, b: Row) => lossesOf(a).every((loss, axis) => loss <= lossesOf(b)[axis] + noiseAt(loss));
  let kept: Row[] = [];
  for (const row of rows) {
    if (!kept.some((other) => matches(other, row))) kept = [...kept.filter((other) => !matches(row, other)), row];
  }
  return kept.sort((a, b) => lossesOf(a)[0] - lossesOf(b)[0]);
}

/** At most so many of a front's points. The ends stay; the others go from where they are closest, the favoured last. */
export function thinned<Row>(
  front: readonly Row[],
  most: number,
  lossesOf: (row: Row) => [number, number],
  isFavoured: (row: Row) => boolean,
): Row[] {
  const kept = [...front];
  const apart = (a: Row, b: Row, axis: number) => lossesOf(a)[axis] - lossesOf(b)[axis];
  const distance = (a: Row, b: Row) =>
    Math.hypot(...[0, 1].map((axis) => apart(a, b, axis) / apart(front[0], front[front.length - 1], axis)));
  while (kept.length > Math.max(2, most)) {
    const worth = kept
      .slice(1, -1)
      .map((row, index) => Number(isFavoured(row)) * 2 + distance(kept[index], row) * distance(row, kept[index + 2]));
    kept.splice(worth.indexOf(Math.min(...worth)) + 1, 1);
  }
  return kept;
}
