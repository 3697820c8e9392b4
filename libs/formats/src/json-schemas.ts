import { z } from 'zod';
import { experimentSchema } from '#domain';
import { mappingSchema } from './feeds/mapping.js';
import { eventSchemas, fileSchemaOf } from './kinds.js';

const SCHEMAS = {
  scenario: () => fileSchemaOf('scenario'),
  study: () => fileSchemaOf('study'),
  plan: () => fileSchemaOf('plan'),
  event: () => z.union(eventSchemas()),
  mapping: () => mappingSchema,
  experiment: () => experimentSchema,
};
export type SchemaName = keyof typeof SCHEMAS;
export const SCHEMA_NAMES = Object.keys(SCHEMAS) as SchemaName[];

// A time may leave out its offset where the scenario has a time zone.
const TIME = '^\\d{4}-\\d\\d-\\d\\d([Tt ]\\d\\d:\\d\\d(:\\d\\d(\\.\\d+)?)?([Zz]|[+-]\\d\\d:\\d\\d)?)?$';

/** In draft 7, which every editor knows. */
export function jsonSchemaOf(name: SchemaName): object {
  const schema = z.toJSONSchema(SCHEMAS[name](), {
    io: 'input',
    target: 'draft-7',
    override: ({ jsonSchema }) => {
      if (jsonSchema.format !== 'date-time') return;
      delete jsonSchema.format;
      Object.assign(jsonSchema, { pattern: TIME, examples: ['2026-03-01T08:00:00Z'] });
    },
  });
  return { title: `Lifeline ${name}`, ...schema };
}
