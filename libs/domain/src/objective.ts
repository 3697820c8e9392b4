import { z } from 'zod';
import { amount, record } from './input/fields.js';

export const MEASURES = ['cost', 'lateness', 'unmet', 'co2Kg'] as const;
export type Measure = (typeof MEASURES)[number];
export type Measures = Record<Measure, number>;

const weight = amount.optional();

export const objectiveSchema = z.discriminatedUnion(
  'method',
  [
    record({ method: z.literal('lexicographic'), order: z.array(z.enum(MEASURES)).min(1) }),
    record({
      method: z.literal('weighted'),
      weights: record({ cost: weight, lateness: weight, unmet: weight, co2Kg: weight }).refine(
        (weights) => Object.values(weights).some((value) => value > 0),
        'needs a weight above 0',
      ),
    }),
  ],
  { error: 'must be "lexicographic" or "weighted"' },
);
export type Objective = z.infer<typeof objectiveSchema>;
