import { z } from 'zod';
import { id, instant, positiveCount, record } from './input/fields.js';

const until = instant.optional();
const dispatch = id;
const load = z.record(id, positiveCount).refine((units) => Object.keys(units).length > 0, 'must name a unit');
const outline = z.object({
  link: id,
  fleet: id,
  depart: instant,
  container: id.optional(),
  load: z.record(id, positiveCount),
});
/** Extends an order or a report on a leg to the other legs of its trip. */
const wholeTrip = z.boolean().optional();
const pin = record({ dispatch, wholeTrip, ...outline.partial().shape });

/** The `data` of the reports and the orders on a dispatch. */
export const DISPATCH_EVENT_DATA = {
  'lifeline.dispatch.departed': record({ dispatch, at: instant.optional(), load: load.optional() }),
  'lifeline.dispatch.delayed': record({ dispatch, arrive: instant.optional() }),
  'lifeline.dispatch.arrived': record({ dispatch, wholeTrip, at: instant.optional() }),
  'lifeline.dispatch.lost': record({ dispatch, load: load.optional() }),
  'lifeline.dispatch.pinned': pin,
  'lifeline.dispatch.confirmed': pin,
  'lifeline.dispatch.added': record({ dispatch, ...outline.shape }),
  'lifeline.dispatch.rejected': record({ dispatch, wholeTrip, until }),
  'lifeline.dispatch.unpinned': record({ dispatch, wholeTrip }),
};
