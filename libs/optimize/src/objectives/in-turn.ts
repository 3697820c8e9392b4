import type { Budget } from '../budget.js';
import type { LinearModel, Sum, Variable } from '../linear-model.js';
import { isWithin, type Search } from './incumbent.js';
import type { Minimiser, NoSolution } from './minimiser.js';
import type { Tiers } from './problem.js';
import { copyOf, HOLD_SLACKS, holdAt } from './rows.js';

/** A result is optimal when it is proven to be within this share of the best. */
export const OPTIMAL_GAP = 1e-4;

export interface Precision {
  lastGap: number;
  /** An earlier step is solved more closely, since the later ones would spend whatever it leaves. */
  earlierGap: number;
  /** How far continuous variables may be off, where a minimiser rounds the whole ones that they depend on. */
  continuousSlack: number;
}

const PRECISION: Precision = { lastGap: 0.9 * OPTIMAL_GAP, earlierGap: 1e-7, continuousSlack: 0 };
const SHARE_OF_EARLIER_STEP = 0.6;
// Breaking ties may take as long as the steps before did, or this long if that is more.
const TIE_BREAK_SECONDS = 3;

/** What every method comes down to: sums to minimise in turn, in a model that it may have extended. */
export interface Programme {
  model: LinearModel;
  roundedLast?: Tiers;
  steps: Sum[];
  /** A value that no step can go below. */
  least?: number;
  /** Minimised after the steps, as far as time allows, to choose among equally good solutions. */
  tieBreaks?: Sum[];
  /** Sets the method's own variables to suit the others. */
  complete?: (values: Float64Array) => Float64Array;
}

export interface Reached {
  values: Float64Array;
  /** For each step, a proven lower bound among the solutions that are no worse in the earlier steps. */
  bounds: number[];
  proven: boolean;
}

export interface Solving {
  minimise: Minimiser;
  budget: Budget;
  /** How long a first solution may take where the budget was too short for one; by default, no longer. */
  lastChance?: Budget;
  precision?: Precision;
}

export interface Beginning {
  start?: Float64Array;
  /** Some variables of a solution, and each step's value in it. It stands in for a start until one is found. */
  hint?: { values: Map<Variable, number>; reaches: number[] };
  onProgress?: (reached: Reached) => void;
}

/** Minimises each step without worsening the earlier ones. */
export function minimiseInTurn(
  { model, roundedLast = [], steps, least = -Infinity, tieBreaks = [], complete = (values) => values }: Programme,
  { minimise, budget, lastChance = budget, precision = PRECISION }: Solving,
  { start, hint, onProgress }: Beginning = {},
): Reached | (NoSolution & { bounds?: number[] }) {
  const lowest = (sum: Sum) => Math.max(least, floorOf(model, sum));
  const bounds = steps.map(lowest);
  const reached = (values: Float64Array): Reached => ({
    values,
    bounds: [...bounds],
    proven: steps.every((sum, step) => isWithin(OPTIMAL_GAP, sum.valueAt(values), bounds[step])),
  });
  const holds: Hold[] = [];
  const secondsAtStart = budget.secondsLeft;
  let [values, left] = [start, budget];
  for (const [step, sum] of [...steps, ...tieBreaks].entries()) {
    const [isEarlier, isTieBreak] = [step < steps.length - 1, step >= steps.length];
    if (step === steps.length) left = budget.share(1, Math.max(TIE_BREAK_SECONDS, secondsAtStart - budget.secondsLeft));
    const record = (found: Float64Array, bound: number) => {
      if (!isTieBreak) bounds[step] = Math.max(bounds[step], bound);
      values = complete(found);
      onProgress?.(reached(values));
    };
    if (isEarlier && !sum.terms.size) continue;
    const sofar = () => (values ? sum.valueAt(values) : hint?.reaches[step]);
    const value = sofar();
    if (value === undefined || !(left.exhausted || isWithin(0, value, lowest(sum)))) {
      const found = minimiseHolding(minimise, holds, {
        model,
        sum,
        roundedLast,
        relativeGap: isEarlier ? precision.earlierGap : precision.lastGap,
        budget: left.share(isEarlier ? SHARE_OF_EARLIER_STEP : 1),
        lastChance: values ? left : lastChance,
        start: values,
        hint: hint && { values: hint.values, value: hint.reaches[step] },
        onProgress: record,
      });
      if ('values' in found) record(found.values, found.bound);
      else if (sofar() === undefined || (found.status === 'unbounded' && !isTieBreak)) return found;
      else if (!isTieBreak) bounds[step] = Math.max(bounds[step], found.bound ?? -Infinity);
    }
    holds.push({ sum, value: (sofar() ?? Infinity) + slackOf(model, sum, precision) });
  }
  return values ? reached(values) : { status: 'unknown', bounds };
}

interface Hold {
  sum: Sum;
  value: number;
}

function minimiseHolding(minimise: Minimiser, holds: Hold[], search: Search, attempt = 0): ReturnType<Minimiser> {
  const model = copyOf(search.model);
  for (const { sum, value } of holds) holdAt(model, sum, value, HOLD_SLACKS[attempt]);
  const found = minimise({ ...search, model });
  if (!holds.length || 'status' in found || found.bound > -Infinity) return found;
  if (search.budget.exhausted || attempt === HOLD_SLACKS.length - 1) return found;
  return minimiseHolding(minimise, holds, { ...search, start: found.values }, attempt + 1);
}

function slackOf({ whole }: LinearModel, { terms }: Sum, { continuousSlack }: Precision): number {
  if (!continuousSlack) return 0;
  let slack = 1e-6;
  for (const [variable, factor] of terms)
    if (!whole[variable]) slack = Math.max(slack, continuousSlack * Math.abs(factor));
  return slack;
}

/** The least that the sum can be, by the bounds of its variables alone. */
function floorOf({ lower, upper }: LinearModel, { terms, constant }: Sum): number {
  let floor = constant;
  for (const [variable, factor] of terms) if (factor) floor += factor * (factor > 0 ? lower : upper)[variable];
  return floor;
}
