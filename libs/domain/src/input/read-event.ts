import { z } from 'zod';
import { envelopeSchema, EVENT_DATA, type EventType, type LifelineEvent } from '../events.js';
import { InputError } from './input-error.js';
import { unknownName } from './nearest-name.js';
import { parse } from './parse.js';

const ATTRIBUTES = Object.keys(envelopeSchema.shape);
const TYPES = Object.keys(EVENT_DATA);

const withData = new Map(Object.entries(EVENT_DATA).map(([type, data]) => [type, z.object({ data })]));

/** Checks an event's form alone; `EventValidator` checks it against its scenario. */
export function readEvent(input: unknown): LifelineEvent {
  const envelope = parse(envelopeSchema, input);
  for (const [name, value] of Object.entries(envelope)) {
    const isExtension = /^[a-z0-9]+$/.test(name) && (value === null || typeof value !== 'object');
    if (!isExtension && !ATTRIBUTES.includes(name)) throw InputError.at(name, unknownName('field', name, ATTRIBUTES));
  }
  const schema = withData.get(envelope.type);
  if (!schema) throw InputError.at('type', unknownName('event type', envelope.type, TYPES));
  const { id, source, subject, time, author } = envelope;
  const type = envelope.type as EventType;
  return { id, source, type, subject, time, ...(author && { author }), ...parse(schema, envelope) } as LifelineEvent;
}
