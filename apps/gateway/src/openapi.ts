import { applyDecorators } from '@nestjs/common';
import { ApiQuery, type SchemaObject } from '@nestjs/swagger';
import { z } from 'zod';
import { envelopeSchema, EVENT_DATA, type EventType } from '#domain';

/** Describes a body by the schema that validates it. */
export function described(schema: z.ZodType): { schema: SchemaObject } {
  return { schema: z.toJSONSchema(schema, { io: 'input' }) as SchemaObject };
}

/** Describes a route's query by the schema that validates it. */
export function ApiQueryOf(query: z.ZodObject): MethodDecorator {
  const { properties = {}, required = [] } = described(query).schema;
  return applyDecorators(
    ...Object.entries(properties as Record<string, SchemaObject>).map(([name, schema]) =>
      ApiQuery({ name, schema, description: schema.description, required: required.includes(name) }),
    ),
  );
}

export const eventSchemaOf = (type: EventType) =>
  envelopeSchema.extend({ type: z.literal(type), data: EVENT_DATA[type] });

export const EVENT_TYPES = Object.keys(EVENT_DATA) as EventType[];

export const eventSchema = z.union(EVENT_TYPES.map(eventSchemaOf));
