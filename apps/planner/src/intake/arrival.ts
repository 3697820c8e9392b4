import { createHash } from 'node:crypto';
import type { Message, Received } from '#bus';
import type { ParkedMessage } from '#store';

/** A message on its way to the log. */
export interface Arrival {
  fingerprint: string;
  message: Received;
}

type Packed = Omit<Received, keyof Message> & { key: string | null; value: string | null; headers: string[][] };

/** The time and the value count too, since offsets start afresh when a topic is made anew. */
export function arrivalOf(message: Received): Arrival {
  const { partition, offset, timestamp, value } = message;
  const hash = createHash('sha256').update(`${partition} ${offset} ${timestamp} `);
  return { fingerprint: hash.update(value ?? '').digest('base64'), message };
}

export function pack({ fingerprint, message }: Arrival): ParkedMessage {
  const packed: Packed = {
    ...message,
    key: message.key?.toString('base64') ?? null,
    value: message.value?.toString('base64') ?? null,
    headers: Object.entries(message.headers).map(([name, bytes]) => [name, bytes.toString('base64')]),
  };
  return { fingerprint, message: JSON.stringify(packed) };
}

export function unpack({ fingerprint, message }: ParkedMessage): Arrival {
  const { key, value, headers, ...place } = JSON.parse(message) as Packed;
  const bytesOf = (text: string) => Buffer.from(text, 'base64');
  return {
    fingerprint,
    message: {
      ...place,
      key: key === null ? null : bytesOf(key),
      value: value === null ? null : bytesOf(value),
      headers: Object.fromEntries(headers.map(([name, text]) => [name, bytesOf(text)])),
    },
  };
}
