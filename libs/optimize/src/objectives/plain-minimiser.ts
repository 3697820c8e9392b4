import type { Highs } from '../highs.js';
import type { Minimiser } from './minimiser.js';
import { runHighs, type RunOptions } from './run-highs.js';

/** One run of HiGHS and nothing else, for a caller that has a good start and checks each solution itself. */
export function plainMinimiser(highs: Highs, highsOptions?: RunOptions['highsOptions']): Minimiser {
  return ({ model, sum, budget, relativeGap, start, hint, onProgress }) => {
    let best = start;
    let least = start ? sum.valueAt(start) : (hint?.value ?? Infinity);
    const accept = (found: Float64Array) => {
      // HiGHS takes 0.999999 for a whole number, which would make the sum look better than any solution can be.
      const values = found.map((value, variable) => (model.whole[variable] ? Math.round(value) : value));
      const value = sum.valueAt(values);
      if (value > least + 1e-6 + 1e-9 * Math.abs(least) || (best && value === least)) return;
      [best, least] = [values, value];
      onProgress(values, -Infinity);
    };
    if (!model.lower.length) return { values: new Float64Array(), bound: sum.constant };
    const options = { budget, relativeGap, start, hint: hint?.values, highsOptions, unscaled: true };
    const run = runHighs(highs, model, sum, { ...options, onSolution: accept });
    if (run.values) accept(run.values);
    const bound = run.end === 'stopped' ? run.bound : -Infinity;
    return best ? { values: best, bound } : { status: 'unknown', bound };
  };
}
