import { z } from 'zod';
import {
  envelopeSchema,
  EVENT_DATA,
  planVersionSchema,
  readPlan,
  readScenario,
  readStudy,
  record,
  scenarioFileSchema,
  studySchema,
  versionSummarySchema,
} from '#domain';
import { isObject } from './reading.js';

const { dispatches, deliveries, served } = planVersionSchema.shape;

/** The documents that are one JSON object. Events are a list. */
export const DOCUMENTS = {
  scenario: { schema: scenarioFileSchema, read: readScenario },
  study: { schema: studySchema, read: readStudy },
  plan: {
    schema: record({
      ...planVersionSchema.partial().shape,
      dispatches,
      deliveries,
      served,
      versions: z.array(versionSummarySchema).optional(),
    }),
    read: readPlan,
  },
};
export type DocumentKind = keyof typeof DOCUMENTS;
export type Kind = DocumentKind | 'events';

/** A document may name its JSON Schema for an editor. */
export const fileSchemaOf = (kind: DocumentKind) =>
  record({ $schema: z.string().optional(), ...DOCUMENTS[kind].schema.shape });

export function withoutSchemaLink(value: unknown): unknown {
  if (!isObject(value) || typeof value.$schema !== 'string') return value;
  return Object.fromEntries(Object.entries(value).filter(([field]) => field !== '$schema'));
}

export const eventSchemas = () =>
  Object.entries(EVENT_DATA).map(([type, data]) => envelopeSchema.extend({ type: z.literal(type), data }));
