import type { Reached, Solving } from './in-turn.js';
import type { NoSolution } from './minimiser.js';
import { optimiseInOrder, type PayoffTable, payoffTable, tableOf } from './payoff.js';
import { directionOf, type FuzzyGoal, type Problem } from './problem.js';
import { copyOf } from './rows.js';

/** A goal whose satisfaction runs from 0 at `worst` to 1 at `best`. Where the two are equal, it is a plain limit. */
export type RangedGoal = Required<FuzzyGoal>;

export interface Ranges {
  goals: RangedGoal[];
  payoff?: PayoffTable;
  /** Those that were found on the way. */
  solutions: Reached[];
}

/** The soft limits cannot all be kept at their reduced levels, so the lone goal has no `worst` by default. */
export interface NoWorst {
  status: 'no-worst';
}

/** Fills in each missing `best` and `worst`. */
export function findRanges(
  problem: Problem,
  goals: readonly FuzzyGoal[],
  solving: Solving,
): Ranges | NoSolution | NoWorst {
  const measures = goals.map((goal) => goal.measure);
  let found: ReturnType<typeof underSoftLimits> | undefined;
  if (goals.some(({ best, worst }) => best === undefined || worst === undefined)) {
    const isLone = goals.length === 1 && problem.softLimits?.length && goals[0].worst === undefined;
    found = isLone ? underSoftLimits(problem, measures[0], solving) : payoffTable(problem, measures, solving);
  }
  if (found && 'status' in found) return found;
  const table = found?.table;
  const ranged = rangesFrom(table, goals, (measure) => directionOf(problem, measure));
  return { goals: ranged, payoff: table, solutions: found?.solutions ?? [] };
}

/** The goals, with the ends that they leave out taken from the table. */
export function rangesFrom(
  table: PayoffTable | undefined,
  goals: readonly FuzzyGoal[],
  signOf: (measure: string) => number = () => 1,
): RangedGoal[] {
  return goals.map((goal) => {
    const { measure, atLeast = 0, best = table?.best[measure] ?? 0, worst = table?.worst[measure] ?? 0 } = goal;
    const hasRange = signOf(measure) * (worst - best) > 1e-7 * Math.abs(worst) + 1e-9 || !table;
    const level = goal.worst ?? goal.best ?? worst;
    return hasRange ? { measure, best, worst, atLeast } : { measure, best: level, worst: level, atLeast };
  });
}

/** The optimum of one measure at the full limits, and at the limits less their tolerances. */
function underSoftLimits(
  problem: Problem,
  measure: string,
  solving: Solving,
): ReturnType<typeof payoffTable> | NoWorst {
  const full = optimiseInOrder(problem, [measure], { ...solving, budget: solving.budget.share(0.5) });
  if ('status' in full) return full;
  const model = copyOf(problem.model);
  for (const { uses, limit, tolerance } of problem.softLimits ?? [])
    for (const use of uses) model.atMost(use, (1 - tolerance) * limit);
  const reduced = optimiseInOrder({ ...problem, model }, [measure], solving);
  if ('status' in reduced) return reduced.status === 'infeasible' ? { status: 'no-worst' } : reduced;
  const solutions = [full, reduced];
  return { table: tableOf(problem, [measure], ['full limits', 'reduced limits'], solutions), solutions };
}
