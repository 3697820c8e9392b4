import { createHash } from 'node:crypto';

/** A short name for some content, whatever the order of its fields. */
export function digest(content: object): string {
  const fields = Object.entries(content).filter(([, value]) => value !== undefined);
  const text = JSON.stringify(fields.sort(([a], [b]) => (a < b ? -1 : 1)));
  return createHash('sha256').update(text).digest('hex').slice(0, 10);
}
