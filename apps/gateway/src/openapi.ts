import type { SchemaObject } from '@nestjs/swagger';
import { z } from 'zod';
import { envelopeSchema, EVENT_DATA } from '#domain';

/** Describes a body by the schema that validates it. */
export function described(schema: z.ZodType): { schema: SchemaObject } {
  return { schema: z.toJSONSchema(schema, { io: 'input' }) as SchemaObject };
}

export const eventSchema = z.union(
  Object.entries(EVENT_DATA).map(([type, data]) => envelopeSchema.extend({ type: z.literal(type), data })),
);
