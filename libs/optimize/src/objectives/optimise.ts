import type { LinearModel } from '../linear-model.js';
import { minimiseInTurn, type Reached, type Solving } from './in-turn.js';
import type { NoSolution } from './minimiser.js';
import type { PayoffTable } from './payoff.js';
import { lossOf, type Method, type Problem } from './problem.js';
import { type GoalFloor, programmeOf, type RangedMethod } from './programmes.js';
import { findRanges, type NoWorst } from './ranges.js';
import { firstBy } from './rows.js';

export interface Optimum extends Reached {
  method: RangedMethod;
  /** Where a `best` or `worst` had to be found. */
  payoff?: PayoffTable;
}

/** Why there is no optimum, with the model in which none was found. */
export type Failure = (NoSolution | NoWorst) & { model: LinearModel; floors: GoalFloor[] };

export interface OptimiseOptions extends Solving {
  /** Measures that choose, in this order, among solutions that the method finds equally good. */
  tieBreaks?: readonly string[];
  /** Where no solution keeps the goals' floors, find the nearest: a first step minimises how far they are missed. */
  softFloors?: boolean;
  /** Known solutions, of which the best is the start. */
  starts?: readonly Float64Array[];
  onProgress?: (optimum: Optimum) => void;
}

const SHARE_OF_RANGES = 0.5;

/** Solves a problem by any of the five methods. */
export function optimise(problem: Problem, given: Method, options: OptimiseOptions): Optimum | Failure {
  const { minimise, budget, tieBreaks = [], softFloors, starts = [], onProgress } = options;
  const isFuzzy = given.method === 'max-min' || given.method === 'additive';
  const forRanges = { minimise, budget: budget.share(SHARE_OF_RANGES), lastChance: budget };
  const ranges = isFuzzy ? findRanges(problem, given.goals, forRanges) : undefined;
  if (ranges && 'status' in ranges) return { ...ranges, model: problem.model, floors: [] };
  const method = (ranges ? { method: given.method, goals: ranges.goals } : given) as RangedMethod;

  const programme = programmeOf(problem, method, softFloors);
  const { model, floors, steps, complete = (values) => values } = programme;
  programme.tieBreaks = [...(programme.tieBreaks ?? []), ...tieBreaks.map((measure) => lossOf(problem, measure))];
  const known = [...(ranges?.solutions ?? []).map(({ values }) => values), ...starts];
  const start = firstBy(steps, model, known.map(complete));
  const optimum = (reached: Reached): Optimum => ({ ...reached, method, payoff: ranges?.payoff });
  if (start) onProgress?.(optimum({ values: start, bounds: steps.map(() => -Infinity), proven: false }));
  const found = minimiseInTurn(programme, options, { start, onProgress: (reached) => onProgress?.(optimum(reached)) });
  return 'status' in found ? { ...found, model, floors } : optimum(found);
}
