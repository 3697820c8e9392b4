import { z } from 'zod';
import { count, id, instant, positiveCount, record } from './input/fields.js';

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
const vehicle = id.optional().describe('One vehicle of the dispatch, as its manifest names it. Default: all of them.');

const counted = z.record(id, count);
const arrival = record({
  dispatch,
  vehicle,
  wholeTrip,
  at: instant.optional(),
  received: counted.optional().describe('The units that came off, damaged ones included. Others came as sent.'),
  damaged: counted.optional().describe('Those of the received units that cannot be used.'),
}).superRefine(({ wholeTrip, received, damaged }, context) => {
  const refuse = (path: string[], message: string) => {
    context.addIssue({ code: 'custom', path, message });
  };
  if (wholeTrip && (received ?? damaged)) refuse(['wholeTrip'], 'a receipt is for one stop, so leave wholeTrip out');
  for (const [unit, units] of Object.entries(received ?? {}))
    if (damaged && Object.hasOwn(damaged, unit) && damaged[unit] > units)
      refuse(['damaged', unit], `is more than the ${units} received, which include the damaged ones`);
});

/** The `data` of the reports and the orders on a dispatch. */
export const DISPATCH_EVENT_DATA = {
  'lifeline.dispatch.departed': record({ dispatch, vehicle, at: instant.optional(), load: load.optional() }),
  'lifeline.dispatch.delayed': record({
    dispatch,
    vehicle,
    arrive: instant.optional(),
    turnedBack: z.boolean().optional().describe('It drives back with its cargo, and `arrive` is when it is back.'),
  }),
  'lifeline.dispatch.arrived': arrival,
  'lifeline.dispatch.lost': record({ dispatch, vehicle, load: load.optional() }),
  'lifeline.dispatch.pinned': pin,
  'lifeline.dispatch.confirmed': pin,
  'lifeline.dispatch.added': record({ dispatch, ...outline.shape }),
  'lifeline.dispatch.rejected': record({ dispatch, wholeTrip, until }),
  'lifeline.dispatch.unpinned': record({ dispatch, wholeTrip }),
};
