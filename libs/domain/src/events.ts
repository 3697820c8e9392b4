import { z } from 'zod';
import { formatTime } from './calendar.js';
import { DISPATCH_EVENT_DATA } from './dispatch-events.js';
import { doubtChoice } from './doubts.js';
import { amount, count, id, instant, operationId, positive, record } from './input/fields.js';
import { LIFECYCLE_EVENT_DATA } from './lifecycle.js';
import { demandSchema, linkTermsSchema, supplySchema } from './scenario.js';
import { selectorSchema } from './selector.js';
import { TABLE_EVENT_DATA } from './table-events.js';
import { threatSchema } from './threats.js';
import type { Attribution } from './views.js';

const underway = z.enum(['return', 'wait', 'continue']);
export type Underway = z.infer<typeof underway>;

const selector = selectorSchema.shape;
const until = instant.optional();

/** The `data` of each type of event. */
export const EVENT_DATA = {
  'lifeline.route.closed': record({ ...selector, from: instant.optional(), until, underway: underway.optional() }),
  'lifeline.route.reopened': record({ ...selector, closure: id.optional() }),
  'lifeline.route.changed': record({
    ...selector,
    ...linkTermsSchema.partial().shape,
    speedKmh: positive.min(0.1).optional(),
    until,
  }),
  'lifeline.fleet.changed': record({
    fleet: id,
    count: count.optional(),
    vehicle: id.optional(),
    available: z.boolean().optional(),
    until,
  }),
  'lifeline.demand.updated': record({
    ...demandSchema.partial().shape,
    id,
    earliest: instant.nullish(),
    repeatUntil: instant.nullish(),
  }),
  'lifeline.supply.added': supplySchema,
  'lifeline.stock.lost': record({ node: id, unit: id, quantity: count.optional() }),
  'lifeline.stock.counted': record({ node: id, unit: id, quantity: count }),
  'lifeline.node.changed': record({ node: id, storage: count.nullish(), containersPerPeriod: count.nullish(), until }),
  ...TABLE_EVENT_DATA,
  ...DISPATCH_EVENT_DATA,
  ...LIFECYCLE_EVENT_DATA,
  'lifeline.route.threatened': threatSchema,
  'lifeline.approval.changed': record({ required: z.boolean() }),
  'lifeline.fairness.changed': record({ fairness: amount.max(1) }),
  'lifeline.doubt.settled': record({ doubt: id, choice: doubtChoice }),
  'lifeline.search.requested': record({ seconds: positive.max(3600).optional() }),
  'lifeline.clock.advanced': record({}).nullish(),
};
export type EventType = keyof typeof EVENT_DATA;

/** The CloudEvents 1.0 attributes that Lifeline knows. Others are extensions. */
export const envelopeSchema = z.looseObject({
  specversion: z.literal('1.0', 'must be "1.0"'),
  id,
  source: id,
  type: z.string(),
  subject: operationId,
  time: instant,
  author: z.string().nullish(),
  datacontenttype: z.string().nullish(),
  dataschema: z.string().nullish(),
  data: z.unknown().optional(),
});

export type EventOf<Type extends EventType> = {
  id: string;
  source: string;
  type: Type;
  subject: string;
  time: string;
  author?: string;
  data: z.infer<(typeof EVENT_DATA)[Type]>;
};
export type LifelineEvent = { [Type in EventType]: EventOf<Type> }[EventType];

/** An event counts once for each value of this. */
export function eventKey({ source, id }: Pick<LifelineEvent, 'source' | 'id'>): string {
  return JSON.stringify([source, id]);
}

export function attributionOf({ id, source, author = source, time }: LifelineEvent): Attribution {
  return { id, source, author, time: formatTime(Date.parse(time)) };
}

/** In order of `time`; events of one moment keep their order. */
export function inTimeOrder<Timed extends { time: string }>(events: readonly Timed[]): Timed[] {
  return events
    .map((event) => ({ event, time: Date.parse(event.time) }))
    .sort((a, b) => a.time - b.time)
    .map(({ event }) => event);
}
