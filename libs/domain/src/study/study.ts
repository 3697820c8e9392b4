import { z } from 'zod';
import { amount, count, id, operationId, place, positive, record } from '../input/fields.js';
import { level } from '../objective.js';
import { studyObjectiveSchema } from './objective.js';

const share = amount.max(1);

const rate = z.union([amount, z.record(id, amount)], {
  error: 'must be a price of 0 or more per unit of size, or a map from item to such a price per piece',
});

const item = record({ id, size: positive.optional(), whole: z.boolean().optional() });

const mode = record({ id, preference: amount.optional(), co2KgPerKm: amount.optional() });

const handling = record({
  unloadCost: rate.optional(),
  loadCost: rate.optional(),
  unloadHours: amount.optional(),
  loadHours: amount.optional(),
});

const capacity = record({
  limit: amount,
  counts: z.enum(['in', 'out', 'both']).optional(),
  modes: z.array(id).min(1).optional(),
  tolerance: share.optional(),
});

const node = record({
  ...place,
  openCost: amount.optional(),
  transferCost: amount.optional(),
  handling: z.record(id, handling).optional(),
  capacity: capacity.optional(),
});

const link = record({
  id,
  from: id,
  to: id,
  mode: id,
  km: amount.optional(),
  hours: amount.optional(),
  costPerUnit: rate.optional(),
  minFlow: amount.optional(),
  maxFlow: amount.optional(),
  vehicleCapacity: positive.optional(),
  costPerVehicle: amount.optional(),
  minVehicles: count.optional(),
  maxVehicles: count.optional(),
  minFill: share.optional(),
  balancedWith: id.optional(),
});

const supply = record({ node: id, item: id, quantity: amount.optional(), minimum: amount.optional() });

const demand = record({
  id,
  node: id,
  item: id,
  quantity: amount,
  stage: id.optional(),
  optional: z.boolean().optional(),
  origin: id.optional(),
  modes: z.array(id).min(1).optional(),
  maxDetour: amount.min(1, 'must be 1 or more: it is a multiple of the shortest distance').optional(),
});

const limit = record({ measure: id, atMost: level.optional(), atLeast: level.optional() });

export const studySchema = record({
  format: z.literal(1, 'must be 1, the only format that this version reads'),
  kind: z.literal('design', 'must be "design" in a study'),
  id: operationId,
  name: z.string().optional(),
  currency: id,
  carbonPricePerKg: amount.optional(),
  stages: z.array(id).min(1).optional(),
  items: z.array(item),
  modes: z.array(mode).optional(),
  nodes: z.array(node),
  links: z.array(link),
  supplies: z.array(supply).optional(),
  demands: z.array(demand),
  limits: z.array(limit).optional(),
  objective: studyObjectiveSchema.optional(),
});

export type Study = z.infer<typeof studySchema>;
export type Rate = z.infer<typeof rate>;
export type StudyItem = z.infer<typeof item>;
export type StudyMode = z.infer<typeof mode>;
export type StudyNode = z.infer<typeof node>;
export type StudyLink = z.infer<typeof link>;
export type StudySupply = z.infer<typeof supply>;
export type StudyDemand = z.infer<typeof demand>;

/** The time limit of a study where none is given. */
export const STUDY_SECONDS = 55;
