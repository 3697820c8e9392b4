import { z } from 'zod';
import { amount, count, id, instant, positive, positiveCount, record } from '../input/fields.js';

const factor = amount.max(1e6);
const signed = z.int().min(-1e9).max(1e9);

/** A change that takes exactly one of some fields. */
const oneOf = (...fields: string[]) =>
  z.refine<Record<string, unknown>>(
    (change) => fields.filter((field) => change[field] !== undefined).length === 1,
    `needs exactly one of ${fields.join(', ')}`,
  );

const chosenEvents = {
  id: id.optional(),
  source: id.optional(),
  type: id.optional(),
  from: instant.optional(),
  until: instant.optional(),
};
const chosenDemands = { id: id.optional(), node: id.optional(), item: id.optional() };

/** What differs from history. Each row changes all that match the fields which it names. */
export const changesSchema = record({
  addEvents: z.array(z.looseObject({ type: z.string() })).optional(),
  dropEvents: z.array(record(chosenEvents)).optional(),
  shiftEvents: z
    .array(record({ ...chosenEvents, hours: z.number().min(-1e5).max(1e5), newsOnly: z.boolean().optional() }))
    .optional(),
  fleets: z
    .array(
      record({
        id: id.optional(),
        base: id.optional(),
        vehicleType: id.optional(),
        mode: id.optional(),
        count: count.optional(),
        add: signed.optional(),
        times: factor.optional(),
      }).check(oneOf('count', 'add', 'times')),
    )
    .optional(),
  stock: z
    .array(
      record({
        node: id.optional(),
        unit: id.optional(),
        quantity: count.optional(),
        add: signed.optional(),
        times: factor.optional(),
      }).check(oneOf('quantity', 'add', 'times')),
    )
    .optional(),
  priorities: z.array(record({ ...chosenDemands, times: factor })).optional(),
  demands: z.array(record({ ...chosenDemands, times: factor })).optional(),
  links: z
    .array(
      record({
        id: id.optional(),
        mode: id.optional(),
        via: id.optional(),
        costTimes: factor.optional(),
        hoursTimes: positive.max(1000).optional(),
      }).refine((change) => (change.costTimes ?? change.hoursTimes) !== undefined, 'needs costTimes or hoursTimes'),
    )
    .optional(),
  vehicleTypes: z.array(record({ id: id.optional(), mode: id.optional(), costTimes: factor })).optional(),
  instalments: record({
    count: positiveCount.max(100).optional(),
    gapPeriods: count.max(200_000).optional(),
  }).optional(),
  periods: positiveCount.max(200_000).optional(),
});

export type Changes = z.infer<typeof changesSchema>;
export type ChangeOf<Field extends keyof Changes> = NonNullable<Changes[Field]> extends (infer Row)[] ? Row : never;
