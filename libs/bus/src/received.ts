import type { Received } from './bus.js';
import type { LogRecord } from './client/internals.js';

// Each call waits several times for a thread that also checks plans, so a backlog is cleared in large pieces.
export const MESSAGES_PER_CALL = 5000;
export const BYTES_PER_FETCH = 4 * 1024 * 1024;

export function receivedOf(
  { key, value, headers = {}, offset, timestamp }: Omit<LogRecord, 'isControlRecord' | 'batchContext'>,
  partition: number,
): Received {
  const entries = Object.entries(headers).map(([name, given]) => {
    const last = [given].flat().at(-1);
    return [name, Buffer.isBuffer(last) ? last : Buffer.from(typeof last === 'string' ? last : '')] as const;
  });
  return { key, value, headers: Object.fromEntries(entries), partition, offset, timestamp };
}
