import { z } from 'zod';
import { dispatchSchema, planSchema, SUMS } from '#domain';

const { deliveries, served, flags } = planSchema.shape;
const taken = (row: z.ZodType) => z.array(z.tuple([z.int().min(0), row]));
const share = z.looseObject({ need: z.number(), onTime: z.number() });

/** As far as whole plans are put together from it. */
export const settledPartSchema = z.looseObject({
  number: z.int32(),
  until: z.number(),
  opening: z
    .looseObject({
      part: z.int32(),
      until: z.number(),
      totals: z.object({ sums: z.record(z.enum(SUMS), z.number()), shares: z.array(share) }),
    })
    .optional(),
  departed: taken(z.looseObject({ dispatch: dispatchSchema })),
  delivered: taken(deliveries.element),
  served: taken(served.element),
  flags,
  costPerPeriod: z.array(z.number()),
});
