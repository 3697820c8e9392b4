import type { HighsCallbackMap, Model } from 'highs';
import type { Budget } from '../budget.js';
import { type Highs, withHighsModel } from '../highs.js';
import { type LinearModel, Sum, type Variable } from '../linear-model.js';
import { typicalCoefficient } from './rows.js';

export interface RunOptions {
  budget: Budget;
  relativeGap: number;
  start?: Float64Array;
  /** A start whose other variables HiGHS fills in. */
  hint?: Map<Variable, number>;
  /** Hands HiGHS the sum's coefficients as they are. */
  unscaled?: boolean;
  highsOptions?: Record<string, number | boolean | string>;
  onSolution?: (values: Float64Array) => void;
  /** Called often, with the bound so far; true ends the run. */
  checkIn?: (bound: number) => boolean;
}

export interface Run {
  end: 'stopped' | 'infeasible' | 'unbounded';
  values?: Float64Array;
  bound: number;
}

const FEASIBLE = 2;
// The work of HiGHS, as measured against the steps of a budget.
const STEPS_PER_NONZERO = 2000;
const STEPS_PER_ITERATION_AND_ROW = 8;

export const stepsOf = ({ rowLower }: LinearModel, iterations: number) =>
  (iterations + 1) * (rowLower.length + 200) * STEPS_PER_ITERATION_AND_ROW;

/** Now and then HiGHS's presolve ends in an error, or in an "optimal" solution that holds NaN; so it gets two tries. */
export function runHighs(highs: Highs, model: LinearModel, sum: Sum, options: RunOptions): Run {
  for (const highsOptions of [options.highsOptions, { ...options.highsOptions, presolve: 'off' }]) {
    const run = runOnce(highs, model, sum, { ...options, highsOptions });
    if (run && (run.values?.every(Number.isFinite) ?? true)) return run;
  }
  return { end: 'stopped', bound: -Infinity };
}

/** The status that a run ends with; undefined where HiGHS gave up on its arithmetic. */
export function statusAfterRun(highs: Highs, loaded: Model, budget: Budget, callbacks?: HighsCallbackMap) {
  loaded.zeroAllClocks();
  if (budget.timed) loaded.options.set('time_limit', Math.max(0.001, budget.secondsLeft));
  try {
    return loaded.run(callbacks).modelStatus;
  } catch (error) {
    if (error instanceof highs.errors.HighsError && error.operation === 'run') return undefined;
    throw error;
  }
}

function runOnce(highs: Highs, model: LinearModel, sum: Sum, options: RunOptions): Run | undefined {
  const { budget, relativeGap, start, hint, unscaled, onSolution, checkIn } = options;
  const { callbackType, modelStatus } = highs.constants;
  const isMixed = model.whole.includes(1);
  return withHighsModel(highs, model, (loaded) => {
    const scale = aimAt(loaded, model, sum, unscaled ? 1 : undefined);
    loaded.options.set({
      mip_rel_gap: relativeGap,
      mip_abs_gap: Math.min(1e-6, 1e-7 * scale),
      ...options.highsOptions,
    });
    if (start && isMixed) loaded.setSolution({ colValue: start });
    else if (hint?.size && isMixed) loaded.setSolution({ indices: [...hint.keys()], values: [...hint.values()] });
    budget.spend(model.columns.length * STEPS_PER_NONZERO);
    let iterations = 0;
    const status = statusAfterRun(highs, loaded, budget, {
      [callbackType.mipImprovingSolution]: ({ data }) => void (data.mip_solution && onSolution?.(data.mip_solution)),
      [callbackType.mipInterrupt]: (event) => {
        const sofar = Math.max(iterations, Number(event.data.mip_total_lp_iterations ?? 0));
        budget.spend(stepsOf(model, sofar - iterations));
        iterations = sofar;
        if (checkIn?.((event.data.mip_dual_bound ?? -Infinity) / scale) || budget.exhausted) event.interrupt();
      },
    });
    if (status === undefined) return undefined;
    if (status === modelStatus.infeasible || (!sum.terms.size && status === modelStatus.unboundedOrInfeasible))
      return { end: 'infeasible', bound: Infinity };
    if (sum.terms.size && (status === modelStatus.unbounded || status === modelStatus.unboundedOrInfeasible))
      return { end: endOfUnbounded(highs, model, options), bound: -Infinity };
    const values = loaded.info.get('primal_solution_status') === FEASIBLE ? loaded.getSolution().colValue : undefined;
    const stopped: number[] = [
      modelStatus.optimal,
      modelStatus.timeLimit,
      modelStatus.interrupted,
      modelStatus.solutionLimit,
    ];
    let bound = -Infinity;
    if (isMixed && stopped.includes(status)) bound = Number(loaded.info.get('mip_dual_bound'));
    else if (status === modelStatus.optimal) bound = loaded.getObjectiveValue();
    return { end: 'stopped', values, bound: Number.isFinite(bound) ? bound / scale : -Infinity };
  });
}

/** Sets the objective, scaled to suit HiGHS's absolute tolerances, and returns the scale. */
export function aimAt(loaded: Model, model: LinearModel, sum: Sum, scale = scaleOf(model, sum)): number {
  const { terms, constant } = sum;
  const costs = Float64Array.from(model.lower, (_, variable) => (terms.get(variable) ?? 0) * scale);
  loaded.changeColsCost({ kind: 'range', from: 0, to: costs.length - 1 }, costs);
  loaded.changeObjectiveOffset(constant * scale);
  return scale;
}

function scaleOf(model: LinearModel, sum: Sum): number {
  return 2 ** Math.round(Math.log2(Math.max(1 / typicalCoefficient(sum), scaleForSwitches(model, sum))));
}

const [LEAST_VISIBLE_COST, LARGEST_COST] = [1e-3, 1e9];

/** A switch that lets a billion units through costs a billionth for each, which HiGHS would take for nothing. */
function scaleForSwitches({ whole, columns, coefficients }: LinearModel, { terms }: Sum): number {
  let [scale, largest] = [0, 0];
  columns.forEach((variable, entry) => {
    const cost = Math.abs(terms.get(variable) ?? 0);
    largest = Math.max(largest, cost);
    if (cost && whole[variable]) scale = Math.max(scale, (LEAST_VISIBLE_COST * Math.abs(coefficients[entry])) / cost);
  });
  return Math.min(scale, LARGEST_COST / largest);
}

/** HiGHS can see an endless gain before it knows whether there is any solution to start from. */
function endOfUnbounded(highs: Highs, model: LinearModel, { budget }: RunOptions): Run['end'] {
  const { end, values } = runHighs(highs, model, new Sum(), { budget, relativeGap: 0 });
  return values ? 'unbounded' : end;
}
