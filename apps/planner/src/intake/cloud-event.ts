import { isUtf8 } from 'node:buffer';
import type { Message } from '#bus';
import { InputError, readEvent } from '#domain';
import { readJson } from '#formats';
import type { Submission } from '#store';

const ATTRIBUTE_PREFIX = 'ce_';

/** Reads a Kafka message in either mode of CloudEvents: all in the value, or the attributes in `ce_` headers. */
export function submissionOf({ value, headers }: Message): Submission {
  const contentType = headers['content-type']?.toString();
  const attributes = Object.entries(headers)
    .filter(([name]) => name.startsWith(ATTRIBUTE_PREFIX))
    .map(([name, bytes]) => [name.slice(ATTRIBUTE_PREFIX.length), bytes.toString()] as const);
  if (!attributes.length || contentType?.startsWith('application/cloudevents')) {
    if (!value) throw InputError.at('', 'the message has no value; a tombstone withdraws nothing');
    return read(jsonOf(value));
  }
  return read({
    ...Object.fromEntries(attributes),
    ...(contentType && { datacontenttype: contentType }),
    ...(value?.length && { data: jsonOf(value) }),
  });
}

/** A message has no setting for its encoding, so the advice that a file would get does not apply. */
function jsonOf(value: Buffer): unknown {
  if (!isUtf8(value)) throw InputError.at('', 'the message is not valid UTF-8');
  return readJson(value);
}

function read(sent: unknown): Submission {
  return { event: readEvent(sent), sent: sent as object };
}
