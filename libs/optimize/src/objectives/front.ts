import type { Reached, Solving } from './in-turn.js';
import type { NoSolution } from './minimiser.js';
import { optimiseInOrder } from './payoff.js';
import { lossOf, type Problem } from './problem.js';
import { capAt, copyOf, holdAt } from './rows.js';

export interface FrontOptions extends Solving {
  between: readonly [string, string];
  /** The most points to find. */
  points: number;
  /** Measures that are held at their optimum along the whole front, in this order. */
  first?: readonly string[];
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
  const { between, points, first = [], minimise, budget, onProgress } = options;
  const losses = between.map((measure) => lossOf(given, measure));
  const found: Point[] = [];
  const front = () => undominated(found, (point) => point.at);
  const solving = () => ({
    minimise,
    budget: budget.share(1 / Math.max(1, points - front().length)),
    lastChance: budget,
  });
  const add = (solution: Reached): Point => {
    const point: Point = { solution, at: [losses[0].valueAt(solution.values), losses[1].valueAt(solution.values)] };
    found.push(point);
    onProgress?.(front().map((kept) => kept.solution));
    return point;
  };

  const left = optimiseInOrder(given, [...first, ...between], solving());
  if ('status' in left) return left;
  const problem = { ...given, model: copyOf(given.model) };
  for (const loss of first.map((measure) => lossOf(given, measure)))
    holdAt(problem.model, loss, loss.valueAt(left.values));
  const high = add(left).at[1];
  const right = optimiseInOrder(problem, between.toReversed(), solving(), left.values);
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
    const solution = optimiseInOrder({ ...problem, model }, between, solving(), widest.below.solution.values);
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
