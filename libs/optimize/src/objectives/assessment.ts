import { floorsOf } from './floors.js';
import { OPTIMAL_GAP } from './in-turn.js';
import { isWithin } from './incumbent.js';
import { measuresOf } from './problem.js';
import type { RangedMethod } from './programmes.js';
import type { RangedGoal } from './ranges.js';

/** What a solution achieves, measured apart from the model. */
export interface Achieved {
  valueOf: (measure: string) => number;
  isMaximised: (measure: string) => boolean;
  /** Each soft limit, with its highest use. */
  softLimits?: { name: string; use: number; limit: number; tolerance: number }[];
}

export interface GoalReport {
  measure: string;
  value: number;
  target?: number;
  deviation?: number;
  best?: number;
  worst?: number;
  satisfaction?: number;
}

export interface Assessment {
  status: 'optimal' | 'feasible';
  /** The last measure or deviation, the weighted sum, or the satisfaction. */
  score: number;
  /** What the score is proven not to beat. */
  bound: number | null;
  deviations?: number[];
  satisfaction?: number;
  goals?: GoalReport[];
}

/** Scores a solution from its measures alone, and holds that against the bounds that were proven for each step. */
export function assess(method: RangedMethod, achieved: Achieved, bounds: readonly number[]): Assessment {
  const { losses, sign, ...details } = stepsOf(method, achieved);
  const last = losses.length - 1;
  const proven = losses.every((loss, step) => isWithin(OPTIMAL_GAP, loss, bounds[step]));
  const shown = (loss: number) => (details.satisfaction === undefined ? sign * loss + 0 : Math.max(0, -loss));
  const bound = Number.isFinite(bounds[last]) ? shown(Math.min(bounds[last], losses[last])) : null;
  return { status: proven ? 'optimal' : 'feasible', score: shown(losses[last]), bound, ...details };
}

/** What `optimise` minimises in turn under `softFloors`: the value of each step, then of the method's own tie-break. */
export function softLossesOf(method: RangedMethod, achieved: Achieved): { steps: number[]; ties: number[] } {
  const { losses } = stepsOf(method, achieved);
  if (method.method !== 'max-min' && method.method !== 'additive') return { steps: losses, ties: [] };
  const shortfall = floorsOf(method).reduce((total, { measure, level, span }) => {
    const excess = (achieved.isMaximised(measure) ? -1 : 1) * (achieved.valueOf(measure) - level);
    return total + (excess > noiseAt(level) ? excess / span : 0);
  }, 0);
  const ties = method.method === 'max-min' ? stepsOf({ ...method, method: 'additive' }, achieved).losses : [];
  return { steps: [shortfall, ...losses], ties };
}

type Steps = { losses: number[]; sign: number } & Pick<Assessment, 'deviations' | 'satisfaction' | 'goals'>;

/** The value of each step of the method's programme, and the sign that turns the last into the score. */
function stepsOf(method: RangedMethod, { valueOf, isMaximised, softLimits = [] }: Achieved): Steps {
  const signOf = (measure: string) => (isMaximised(measure) ? -1 : 1);
  const lossOf = (measure: string) => signOf(measure) * valueOf(measure);
  if (method.method === 'lexicographic')
    return { losses: method.order.map(lossOf), sign: signOf(method.order[method.order.length - 1]) };
  if (method.method === 'weighted') {
    const total = measuresOf(method).reduce(
      (sum, measure) => sum + (method.weights[measure] ?? 0) * lossOf(measure),
      0,
    );
    return { losses: [total], sign: 1 };
  }
  if (method.method === 'goals') {
    const goals = method.goals.map(({ measure, target }) => {
      const excess = lossOf(measure) - signOf(measure) * target;
      return { measure, value: valueOf(measure), target, deviation: excess > noiseAt(target) ? excess : 0 };
    });
    const deviations = goals.map((goal) => goal.deviation);
    return { losses: deviations, sign: 1, deviations, goals };
  }
  const ranged = [
    ...method.goals.map(({ measure, best, worst }) => ({ measure, value: valueOf(measure), best, worst })),
    ...softLimits.map(({ name, use, limit, tolerance }) => ({
      measure: name,
      value: use,
      best: (1 - tolerance) * limit,
      worst: limit,
    })),
  ];
  const levels = ranged.map((goal) => levelOf(goal.value, goal));
  const overall = method.method === 'max-min' ? Math.min(...levels) : levels.reduce((sum, level) => sum + level);
  const goals = ranged.map((goal, index) => ({ ...goal, satisfaction: Math.max(0, levels[index]) }));
  return { losses: [-overall], sign: -1, satisfaction: Math.max(0, overall), goals };
}

// What a solver's tolerances can leave of a target that is met.
const noiseAt = (level: number) => 1e-6 + 1e-9 * Math.abs(level);

function levelOf(value: number, { best, worst }: Pick<RangedGoal, 'best' | 'worst'>): number {
  return best === worst ? 1 : Math.min(1, (worst - value) / (worst - best));
}
