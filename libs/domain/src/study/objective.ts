import { z } from 'zod';
import { amount, id, record } from '../input/fields.js';

// Costs in a currency such as the dong or the rial pass the limit on other amounts.
export const level = z.number().min(-1e18).max(1e18);

const fuzzyGoal = { measure: id, best: level.optional(), worst: level.optional() };

/** Measures are plain text here, because some of them hold a node's or an item's id; `readStudy` checks them. */
export const studyObjectiveSchema = z.discriminatedUnion(
  'method',
  [
    record({ method: z.literal('lexicographic'), order: z.array(id).min(1) }),
    record({
      method: z.literal('weighted'),
      weights: z
        .record(id, amount)
        .refine((weights) => Object.values(weights).some((weight) => weight > 0), 'needs a weight above 0'),
    }),
    record({ method: z.literal('goals'), goals: z.array(record({ measure: id, target: level })).min(1) }),
    record({ method: z.literal('max-min'), goals: z.array(record(fuzzyGoal)).min(1) }),
    record({
      method: z.literal('additive'),
      goals: z.array(record({ ...fuzzyGoal, atLeast: amount.max(1).optional() })).min(1),
    }),
  ],
  { error: 'must be "lexicographic", "weighted", "goals", "max-min" or "additive"' },
);
export type StudyObjective = z.infer<typeof studyObjectiveSchema>;
