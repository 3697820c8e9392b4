import { z } from 'zod';
import { amount, id, record } from '../input/fields.js';

const MOST_ELEMENTS = 200;
const FRACTION = /^\s*(\d+(?:\.\d+)?)\s*(?:\/\s*(\d+(?:\.\d+)?)\s*)?$/;

/** How many times more one thing matters than another: 3, 0.5 or "1/3". */
const ratio = z.unknown().transform((given, context) => {
  const [, over, under = 1] = (typeof given === 'string' && FRACTION.exec(given)) || [];
  const value = typeof given === 'number' ? given : Number(over) / Number(under);
  if (!(value >= 1e-6 && value <= 1e6))
    context.addIssue('must be a ratio between a millionth and a million, such as 3 or "1/3"');
  return value;
});

const elements = z.array(id).min(1).max(MOST_ELEMENTS);

const comparison = record({
  for: id.optional(),
  pairs: z
    .array(z.tuple([id, id, ratio]))
    .min(1)
    .optional(),
  elements: elements.optional(),
  matrix: z.array(z.array(ratio)).optional(),
  weights: z.record(id, amount).optional(),
});

export const judgementsSchema = record({
  format: z.literal(1, 'must be 1, the only format that this version reads'),
  kind: z.literal('judgements', 'must be "judgements"'),
  name: z.string().optional(),
  clusters: z.array(record({ id, elements })).min(1).optional(),
  alternatives: id.optional(),
  comparisons: z.array(comparison).min(1).optional(),
  clusterComparisons: z.array(comparison).optional(),
  supermatrix: z.array(z.array(amount)).min(1).max(MOST_ELEMENTS).optional(),
}).refine(({ clusters = [] }) => clusters.flatMap((cluster) => cluster.elements).length <= MOST_ELEMENTS, {
  path: ['clusters'],
  error: `may hold ${MOST_ELEMENTS} elements in all`,
});

export type Judgements = z.infer<typeof judgementsSchema>;
export type Comparison = z.infer<typeof comparison>;

export function comparedIn({ elements, pairs, weights = {} }: Comparison): string[] {
  return elements ?? (pairs ? [...new Set(pairs.flatMap(([one, other]) => [one, other]))] : Object.keys(weights));
}
