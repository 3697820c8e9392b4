import { z } from 'zod';
import { amount, count, id, instant, operationId, positive, positiveCount, record } from '../input/fields.js';
import { changesSchema } from './changes.js';
import { stressSchema, weakPointsSchema } from './hazards.js';

export const POLICIES = ['replan', 'fixed', 'hindsight', 'single-mode'] as const;
export type Policy = (typeof POLICIES)[number];

const path = z.string().min(1);

/** Where a run's scenario and events come from. Their content is checked by their own readers. */
const source = {
  scenario: z.union([path, z.looseObject({})], { error: 'must be a path, or the scenario itself' }).optional(),
  events: z.union([path, z.array(z.unknown())], { error: 'must be a path, or a list of events' }).optional(),
  operation: operationId.optional(),
  archive: path.optional(),
};

const setting = record({
  name: id.optional(),
  policy: z.enum([...POLICIES, 'recorded', 'warned']).optional(),
  ...source,
  ...changesSchema.shape,
});
export type Setting = z.infer<typeof setting>;
export type Source = Pick<Setting, keyof typeof source>;

export const experimentSchema = record({
  $schema: z.string().optional(),
  format: z.literal(1, 'must be 1, the only format that this version reads'),
  kind: z.literal('what-if').optional(),
  ...setting.shape,
  fork: record({ version: positiveCount.optional(), time: instant.optional() })
    .refine(({ version, time }) => (version === undefined) !== (time === undefined), 'needs either version or time')
    .optional(),
  alternatives: z.array(setting).min(1).optional(),
  grid: z
    .array(record({ name: id, values: z.array(setting).min(1) }))
    .min(1)
    .max(10)
    .optional(),
  stress: stressSchema.optional(),
  weakPoints: weakPointsSchema.optional(),
  effort: positive.max(60).optional(),
  seed: count.max(1e9).default(1),
  /** How many seeds show the solver's own spread. */
  repeats: positiveCount.max(30).optional(),
  /** The share of what is due that counts as recovered. */
  recoveredAt: amount.max(1).default(0.95),
  /** Whether the result holds each alternative's dispatches too. */
  outcomes: z.boolean().optional(),
});

export type ExperimentFile = z.infer<typeof experimentSchema>;
