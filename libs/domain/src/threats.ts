import { amount, instant, record } from './input/fields.js';
import { selectorSchema } from './selector.js';

/** Links that may close, with the chance of that, from a time. */
export const threatSchema = record({
  ...selectorSchema.shape,
  chance: amount.max(1),
  from: instant,
  until: instant.optional(),
});
