import { z } from 'zod';
import { amount, id, latitude, longitude, positive, positiveCount, record } from '../input/fields.js';

const share = amount.max(1);
const size = amount.max(1e6);

/** A fixed number, or a uniform, triangular, exponential or log-normal one. */
const quantity = z.union(
  [
    size,
    record({ min: size, mode: size.optional(), max: size }).refine(
      ({ min, mode = min, max }) => min <= mode && mode <= max,
      'needs min ≤ mode ≤ max',
    ),
    record({ mean: size }),
    record({ median: positive.max(1e6), p90: size }).refine(({ median, p90 }) => p90 >= median, 'needs p90 ≥ median'),
  ],
  { error: 'must be a number of at least 0, {min, max}, {min, mode, max}, {mean} or {median, p90}' },
);
export type Quantity = z.infer<typeof quantity>;

export const PARTS = ['links', 'hubs', 'roads'] as const;
export type PartKind = (typeof PARTS)[number];

const hazard = {
  /** The chance for each thing; with an epicentre, the chance there, which halves with each `halfKm`. */
  probability: share,
  epicentre: record({ lat: latitude, lon: longitude, halfKm: positive }).optional(),
  only: z.array(id).min(1).optional(),
  afterHours: quantity.optional(),
};
const lasting = { mode: id.optional(), repairHours: quantity.optional() };

const outage = record({
  of: z.enum(PARTS).optional(),
  ...hazard,
  ...lasting,
  probability: share.optional(),
  /** So many in every draw, in place of a chance for each. */
  count: positiveCount.optional(),
  repairKnown: z.boolean().optional(),
  underway: z.enum(['return', 'wait', 'continue']).optional(),
}).refine(
  ({ probability, count }) => (probability === undefined) !== (count === undefined),
  'needs exactly one of probability and count',
);

export const stressSchema = record({
  draws: positiveCount.min(2).default(100),
  confidence: z.number().min(0.5).max(0.9999).default(0.95),
  /** CVaR is the mean of the draws beyond this share. */
  tail: z.number().min(0.5).max(0.999).default(0.9),
  outages: z.array(outage).default([]),
  fleetLosses: z.array(record({ ...hazard, ...lasting })).default([]),
  surges: z.array(record({ ...hazard, item: id.optional(), times: quantity })).default([]),
}).refine(
  ({ outages, fleetLosses, surges }) => outages.length + fleetLosses.length + surges.length > 0,
  'needs outages, fleetLosses or surges',
);
export type Stress = z.infer<typeof stressSchema>;

export const weakPointsSchema = record({
  of: z
    .array(z.enum(PARTS))
    .min(1)
    .default([...PARTS]),
  afterHours: size.default(0),
  /** Without it, the loss lasts to the end. */
  repairHours: positive.max(1e6).optional(),
});
export type WeakPoints = z.infer<typeof weakPointsSchema>;
