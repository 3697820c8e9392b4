import { type LinearModel, Sum, type Variable } from '../linear-model.js';

export interface Criterion {
  sum: Sum;
  maximised?: boolean;
}

/** A limit that the model already holds, and that is more comfortable with some room to spare. */
export interface SoftLimit {
  name: string;
  /** The limit holds for each of these. */
  uses: Sum[];
  limit: number;
  /** The share of the limit that is best left free. */
  tolerance: number;
}

export type Tiers = readonly (readonly Variable[])[];

/** A model and its named measures. No method changes it. */
export interface Problem {
  model: LinearModel;
  criteria: ReadonlyMap<string, Criterion>;
  softLimits?: readonly SoftLimit[];
  /**
   * Whole variables whose rounding matters little, in tiers from the one that matters most, such as counts of small
   * vehicles and then of pieces. The solver leaves them fractional until it has settled the others.
   */
  roundedLast?: Tiers;
}

export interface FuzzyGoal {
  measure: string;
  best?: number;
  worst?: number;
  atLeast?: number;
}

export type Method =
  | { method: 'lexicographic'; order: readonly string[] }
  | { method: 'weighted'; weights: Readonly<Record<string, number | undefined>> }
  | { method: 'goals'; goals: readonly { measure: string; target: number }[] }
  | { method: 'max-min' | 'additive'; goals: readonly FuzzyGoal[] };

export function measuresOf(method: Method): string[] {
  if (method.method === 'lexicographic') return [...method.order];
  if (method.method === 'weighted') return Object.keys(method.weights).filter((name) => method.weights[name]);
  return method.goals.map((goal) => goal.measure);
}

export function criterionOf({ criteria }: Problem, measure: string): Criterion {
  const criterion = criteria.get(measure);
  if (!criterion) throw new Error(`the problem has no measure ${JSON.stringify(measure)}`);
  return criterion;
}

/** 1 where less is better, else -1. */
export const directionOf = (problem: Problem, measure: string) => (criterionOf(problem, measure).maximised ? -1 : 1);

/** The measure, turned so that less is better. */
export function lossOf(problem: Problem, measure: string): Sum {
  return new Sum().addSum(criterionOf(problem, measure).sum, directionOf(problem, measure));
}
