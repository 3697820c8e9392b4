import type { GoalObjective, GoalRange, Measure, Measures, Objective } from '../objective.js';
import type { Plan } from '../plan.js';
import { type Audit, total } from './audit.js';

export type Score = Pick<Plan, 'score' | 'deviations' | 'satisfaction' | 'goals'>;

/** Drops the noise that adding decimal fractions leaves behind. */
export const tidy = (amount: number) => Number(amount.toPrecision(13));

/** The checker has no solver to make a payoff table with, so ends that the objective leaves out come from `ranges`. */
export function scoreOf(
  audit: Audit,
  measures: Measures,
  objective: Objective | undefined,
  ranges: readonly GoalRange[] = [],
): Score {
  if (!objective || objective.method === 'lexicographic') return { score: measures[objective?.order.at(-1) ?? 'cost'] };
  if (objective.method === 'weighted') {
    const weighed = ([measure, weight]: [string, number]) => weight * measures[measure as Measure];
    return { score: tidy(total(Object.entries(objective.weights), weighed)) };
  }
  if (objective.method !== 'goals') return satisfactionOf(audit, measures, objective, ranges);
  const goals = objective.goals.map(({ measure, target }) => {
    const value = measures[measure];
    return { measure, value, target, deviation: overshoot(value, target) };
  });
  const deviations = goals.map(({ deviation }) => deviation);
  return { score: deviations[deviations.length - 1], deviations, goals };
}

function satisfactionOf(
  audit: Audit,
  measures: Measures,
  objective: Exclude<GoalObjective, { method: 'goals' }>,
  ranges: readonly GoalRange[],
): Score {
  const goals = objective.goals.map((goal, index) => {
    const stated = ranges[index]?.measure === goal.measure ? ranges[index] : undefined;
    const { measure, best = stated?.best, worst = stated?.worst } = goal;
    const value = measures[measure];
    if (best === undefined || worst === undefined) return { measure, value };
    const atLeast = ('atLeast' in goal && goal.atLeast) || 0;
    const limit = tidy(worst - atLeast * Math.max(0, worst - best));
    const isOver = overshoot(value, limit) > 0;
    if (isOver && (objective.method === 'additive' || best >= worst)) {
      const message = `${measure} is ${value}, and its goal allows ${limit}; no plan was found that keeps every goal`;
      audit.flags.push({ kind: 'goal-missed', at: audit.rules.timeOf(0), message });
    }
    const share = best < worst ? (worst - value) / (worst - best) : Number(!isOver);
    return { measure, value, best, worst, satisfaction: tidy(Math.min(1, Math.max(0, share))) };
  });
  const shares = goals.flatMap(({ satisfaction }) => satisfaction ?? []);
  if (shares.length < goals.length) return { score: 0, goals };
  const satisfaction = objective.method === 'max-min' ? Math.min(...shares) : tidy(total(shares, Number));
  return { score: satisfaction, satisfaction, goals };
}

/** Items may be split, so a level that is just met can seem to be passed by a rounding error. */
function overshoot(value: number, level: number): number {
  return value - level > 1e-6 + 1e-9 * Math.abs(level) ? Number((value - level).toFixed(6)) : 0;
}
