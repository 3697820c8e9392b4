import { z } from 'zod';

/** A position, version or sequence number in a URL or a header. */
export const counter = z
  .string()
  .regex(/^\d{1,9}$/, 'must be a whole number')
  .transform(Number);
