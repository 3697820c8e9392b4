import { z } from 'zod';

/** A position, version or sequence number in a URL or a header. */
export const counter = z
  .string()
  .regex(/^\d{1,9}$/, 'must be a whole number')
  .transform(Number);

export const recentQuery = z.object({
  recent: z
    .stringbool('must be true or false')
    .default(false)
    .describe('Leave out settled history, which keeps the answer small however long the operation has run'),
});
