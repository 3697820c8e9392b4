import type { Model } from 'highs';
import type { Budget } from './budget.js';
import { type Highs, setObjective, withHighsModel } from './highs.js';
import type { LinearModel, Sum, Variable } from './linear-model.js';

export interface Goal {
  sum: Sum;
  /** A value that the sum is known never to go below. */
  floor: number;
  /** Its value in the starting solution. */
  atStart: number;
}

export interface MinimiseOptions {
  budget: Budget;
  /** A solution to improve on; HiGHS fills in the variables that it leaves out. */
  start: Map<Variable, number>;
  /** The gap at which the last goal counts as solved; the others are solved in full. */
  relativeGap: number;
  highsOptions?: Record<string, number | boolean | string>;
  /** Called with each better solution as it is found, since HiGHS can overrun its time limit. */
  onSolution?: (values: Float64Array, bounds: readonly number[]) => void;
}

export interface Minimum {
  /** Undefined where HiGHS found nothing. */
  values?: Float64Array;
  /** For each goal, a proven lower bound among the solutions that are no worse in the earlier goals. */
  bounds: number[];
}

/** Minimises each goal in turn without worsening the earlier ones. A weighted objective is a single goal. */
export function minimiseInOrder(highs: Highs, model: LinearModel, goals: Goal[], options: MinimiseOptions): Minimum {
  const result: Minimum = { bounds: goals.map((goal) => goal.floor) };
  const reached = (goal: Goal) => (result.values ? goal.sum.valueAt(result.values) : goal.atStart);
  if (!model.lower.length) return { bounds: goals.map((goal) => goal.sum.constant) };
  return withHighsModel(highs, model, (loaded) => {
    loaded.options.set({ mip_abs_gap: 1e-7, ...options.highsOptions });
    goals.forEach((goal, stage) => {
      const isLast = stage === goals.length - 1;
      if (reached(goal) > goal.floor + 1e-9 && !options.budget.exhausted) {
        loaded.options.set('mip_rel_gap', isLast ? options.relativeGap : 1e-9);
        const budget = options.budget.share(isLast ? 1 : 0.6);
        runStage({ highs, loaded, model, goal, stage, best: reached(goal), result }, { ...options, budget });
      }
      if (!isLast) hold(loaded, model, goal.sum, reached(goal));
    });
    return result;
  });
}

interface Stage {
  highs: Highs;
  loaded: Model;
  model: LinearModel;
  goal: Goal;
  stage: number;
  best: number;
  result: Minimum;
}

// The work of HiGHS, as measured against the steps of a budget.
const STEPS_PER_NONZERO = 2000;
const STEPS_PER_ITERATION_AND_ROW = 8;

function runStage({ highs, loaded, model, goal, stage, best, result }: Stage, options: MinimiseOptions): void {
  const { budget, start, onSolution } = options;
  const { callbackType, modelStatus } = highs.constants;
  setObjective(loaded, model, goal.sum);
  if (result.values) loaded.setSolution({ colValue: result.values });
  else if (start.size) loaded.setSolution({ indices: [...start.keys()], values: [...start.values()] });
  loaded.zeroAllClocks();
  if (budget.timed) loaded.options.set('time_limit', Math.max(0.001, budget.secondsLeft));

  const prove = (bound = -Infinity) => {
    if (Number.isFinite(bound)) result.bounds[stage] = Math.max(result.bounds[stage], bound);
  };
  const accept = (found: Float64Array) => {
    // HiGHS takes 0.999999 for a whole number, which would make the goal look better than any plan can be.
    const values = found.map((value, variable) => (model.whole[variable] ? Math.round(value) : value));
    const value = goal.sum.valueAt(values);
    if (value > best + 1e-6 + 1e-9 * Math.abs(best)) return undefined;
    best = value;
    return (result.values = values);
  };
  let iterations = 0;
  budget.spend(model.columns.length * STEPS_PER_NONZERO);
  const outcome = loaded.run({
    [callbackType.mipImprovingSolution]: ({ data }) => {
      const values = data.mip_solution && accept(data.mip_solution);
      if (values) onSolution?.(values, result.bounds);
    },
    [callbackType.mipInterrupt]: (event) => {
      const sofar = Math.max(iterations, Number(event.data.mip_total_lp_iterations ?? 0));
      budget.spend((sofar - iterations + 1) * (model.rowLower.length + 200) * STEPS_PER_ITERATION_AND_ROW);
      iterations = sofar;
      if (budget.exhausted) event.interrupt();
    },
  });
  const FEASIBLE = 2;
  if (loaded.info.get('primal_solution_status') === FEASIBLE) accept(loaded.getSolution().colValue);
  const trusted: number[] = [
    modelStatus.optimal,
    modelStatus.timeLimit,
    modelStatus.interrupted,
    modelStatus.solutionLimit,
  ];
  if (!trusted.includes(outcome.modelStatus)) return;
  if (model.whole.includes(1)) prove(Number(loaded.info.get('mip_dual_bound')));
  else if (outcome.modelStatus === modelStatus.optimal) prove(loaded.getObjectiveValue());
}

// How far the continuous variables may be off, after the whole ones that they depend on have been rounded.
const CONTINUOUS_SLACK = 1e-3;

function hold(loaded: Model, model: LinearModel, sum: Sum, value: number): void {
  let slack = 1e-6 + 1e-9 * Math.abs(value);
  for (const [variable, coefficient] of sum.terms) {
    if (!model.whole[variable]) slack = Math.max(slack, CONTINUOUS_SLACK * Math.abs(coefficient));
  }
  const entries = { indices: [...sum.terms.keys()], values: [...sum.terms.values()] };
  if (entries.indices.length) loaded.addRow(-Infinity, value - sum.constant + slack, entries);
}
