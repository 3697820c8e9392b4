import { z } from 'zod';
import type { Decision } from './decisions.js';
import { id, instant, operationId, record } from './input/fields.js';
import { dispatchSchema, planVersionSchema } from './plan.js';

const { version, causes, status, measures, score, flags } = planVersionSchema.shape;

const decision = (type: Decision['type'], data: z.ZodType) =>
  record({
    specversion: z.literal('1.0'),
    id,
    source: z.literal('lifeline'),
    subject: operationId,
    time: instant,
    datacontenttype: z.literal('application/json'),
    sequence: z.int().min(1),
    type: z.literal(type),
    data,
  } satisfies Record<keyof Decision, z.ZodType>);

const abridged = z.boolean().optional().describe('Set if `causes` and `flags` were cut short to fit the topic');
const aboutDispatch = record({ version, dispatch: dispatchSchema });

const DATA: Record<Decision['type'], z.ZodType> = {
  'lifeline.dispatch.planned': aboutDispatch,
  'lifeline.dispatch.changed': aboutDispatch,
  'lifeline.dispatch.cancelled': aboutDispatch,
  'lifeline.dispatch.released': aboutDispatch,
  'lifeline.dispatch.recalled': aboutDispatch,
  'lifeline.plan.published': record({ version, causes, status, measures, score, flags, abridged }),
};

/** Each type of decision, for those who read them. */
export const DECISION_SCHEMAS = Object.fromEntries(
  Object.entries(DATA).map(([type, data]) => [type, decision(type as Decision['type'], data)]),
);
