import { z } from 'zod';
import { TOPICS } from '#bus';
import { DECISION_SCHEMAS } from '#domain';
import { EVENT_TYPES, eventSchemaOf } from '../openapi.js';
import { INFO } from './about.js';

const KEYED = { kafka: { key: { type: 'string', description: "The operation's id" } } };

const schemaOf = (schema: z.ZodType) => z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });

const cloudEvents = (schemas: [type: string, schema: z.ZodType][]) =>
  Object.fromEntries(schemas.map(([name, schema]) => [name, { name, payload: schemaOf(schema), bindings: KEYED }]));

const operation = (action: 'send' | 'receive', channel: string) => ({
  action,
  channel: { $ref: `#/channels/${channel}` },
});

/** The Kafka topics, in AsyncAPI. */
export function topicsDocument(): object {
  const refusal = {
    summary: 'The key, value and headers of the refused message, unchanged',
    contentType: 'application/octet-stream',
    headers: schemaOf(
      z.object({
        reason: z.string(),
        origin: z.string().describe('Its `partition:offset`'),
        'kept-until': z.iso.datetime().optional().describe('It is still taken in if its scenario comes by this time'),
        abridged: z.literal('true').optional().describe('Set if it was too large to repeat, and so is empty'),
      }),
    ),
  };
  return {
    asyncapi: '3.0.0',
    info: INFO,
    defaultContentType: 'application/cloudevents+json',
    channels: {
      events: {
        address: TOPICS.events,
        description: 'News and orders. In binary mode the attributes are `ce_` headers, and the value is `data`.',
        messages: cloudEvents(EVENT_TYPES.map((type) => [type, eventSchemaOf(type)])),
      },
      rejected: { address: TOPICS.rejected, description: 'What could not be taken in.', messages: { refusal } },
      decisions: {
        address: TOPICS.decisions,
        description: 'In order of `sequence` and at least once. Applying them rebuilds the dispatches of the plan.',
        messages: cloudEvents(Object.entries(DECISION_SCHEMAS)),
      },
    },
    operations: {
      takeEvent: operation('receive', 'events'),
      rejectEvent: operation('send', 'rejected'),
      announceDecision: operation('send', 'decisions'),
    },
  };
}
