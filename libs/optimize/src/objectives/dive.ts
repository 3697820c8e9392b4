import type { Budget } from '../budget.js';
import { type Highs, withHighsModel } from '../highs.js';
import type { LinearModel, Sum, Variable } from '../linear-model.js';
import { aimAt, type Run, statusAfterRun, stepsOf } from './run-highs.js';

const SHARE_ROUNDED_AT_ONCE = 1 / 8;

/**
 * A first solution in about the time of the relaxation, where HiGHS can take a minute to find its own: rounds up the
 * variables that are nearest to it, solves again, and so on. It may come to a dead end, and then gives only a bound.
 */
export function dive(highs: Highs, model: LinearModel, sum: Sum, budget: Budget): Run {
  const { modelStatus } = highs.constants;
  return withHighsModel(highs, model, (loaded) => {
    const scale = aimAt(loaded, model, sum);
    loaded.clearIntegrality();
    // On a large network, presolve takes several times as long as the simplex method.
    loaded.options.set('presolve', 'off');
    const solve = () => {
      const status = statusAfterRun(highs, loaded, budget);
      budget.spend(stepsOf(model, status === undefined ? 0 : Number(loaded.info.get('simplex_iteration_count'))));
      return status === modelStatus.optimal;
    };
    if (!solve())
      return { end: loaded.getModelStatus() === modelStatus.infeasible ? 'infeasible' : 'stopped', bound: -Infinity };
    const bound = loaded.getObjectiveValue() / scale;

    const [lower, upper] = [model.lower.slice(), model.upper.slice()];
    const tryBounds = (changes: [Variable, number, number][]) => {
      for (const change of changes) loaded.changeColBounds(...change);
      const solved = solve();
      for (const [variable, ...bounds] of changes) {
        if (solved) [lower[variable], upper[variable]] = bounds;
        else loaded.changeColBounds(variable, lower[variable], upper[variable]);
      }
      return solved;
    };
    const whole = model.whole.flatMap((isWhole, variable) => (isWhole ? [variable] : []));
    // Raising one count can push another up in turn, so the rounds are limited.
    for (let round = 0; round <= 4 * whole.length && !budget.exhausted; round++) {
      const values = loaded.getSolution().colValue;
      const open = whole.filter((variable) => Math.abs(values[variable] - Math.round(values[variable])) > 1e-9);
      if (!open.length) return { end: 'stopped', values, bound };
      open.sort((a, b) => (values[b] % 1) - (values[a] % 1));
      const raise = (count: number) =>
        tryBounds(open.slice(0, count).map((one) => [one, Math.ceil(values[one]), upper[one]]));
      let count = Math.ceil(open.length * SHARE_ROUNDED_AT_ONCE);
      while (count && !raise(count)) count >>= 1;
      if (!count && !tryBounds([[open[0], lower[open[0]], Math.floor(values[open[0]])]])) break;
    }
    return { end: 'stopped', bound };
  });
}
