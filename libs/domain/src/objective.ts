import { z } from 'zod';
import { amount, record } from './input/fields.js';

export const MEASURES = ['cost', 'lateness', 'unmet', 'co2Kg'] as const;
export type Measure = (typeof MEASURES)[number];
export type Measures = Record<Measure, number>;

/** What a scenario without an objective minimises in turn. */
export const DEFAULT_ORDER: readonly Measure[] = ['lateness', 'cost'];

// Costs in a currency such as the dong or the rial pass the limit on other amounts.
export const level = z.number().min(-1e18).max(1e18);

/** The five methods, over the measures of a scenario or of a study. */
export function methodsSchema<
  Name extends z.ZodType<string>,
  Weights extends z.ZodType<Partial<Record<string, number>>>,
>(measure: Name, weights: Weights) {
  const fuzzyGoal = { measure, best: level.optional(), worst: level.optional() };
  return z.discriminatedUnion(
    'method',
    [
      record({ method: z.literal('lexicographic'), order: z.array(measure).min(1) }),
      record({
        method: z.literal('weighted'),
        weights: weights.refine((given) => Object.values(given).some(Boolean), 'needs a weight above 0'),
      }),
      record({ method: z.literal('goals'), goals: z.array(record({ measure, target: level })).min(1) }),
      record({ method: z.literal('max-min'), goals: z.array(record(fuzzyGoal)).min(1) }),
      record({
        method: z.literal('additive'),
        goals: z.array(record({ ...fuzzyGoal, atLeast: amount.max(1).optional() })).min(1),
      }),
    ],
    { error: 'must be "lexicographic", "weighted", "goals", "max-min" or "additive"' },
  );
}

const weight = amount.optional();

export const objectiveSchema = methodsSchema(
  z.enum(MEASURES),
  record({ cost: weight, lateness: weight, unmet: weight, co2Kg: weight }),
);
export type Objective = z.infer<typeof objectiveSchema>;

/** One of the three methods that hold measures against levels. */
export type GoalObjective = Extract<Objective, { goals: unknown }>;

export const hasGoals = (objective: Objective | undefined): objective is GoalObjective =>
  objective !== undefined && 'goals' in objective;

/** The two ends of a goal's satisfaction, as they were given or as the payoff table has them. */
export interface GoalRange {
  measure: string;
  best?: number;
  worst?: number;
}
