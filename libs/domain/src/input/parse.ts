import type { z } from 'zod';
import { InputError, type InputIssue, MOST_MISTAKES } from './input-error.js';

// Listing every mistake among more values than this could take gigabytes.
const MOST_VALUES_SEARCHED = 30_000;
const TO_FIRST_MISTAKE: z.core.ParseContextInternal<z.core.$ZodIssue> = { error: plainWords, abortEarly: true };

export function parse<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const first = schema.safeParse(input, TO_FIRST_MISTAKE);
  if (first.success) return first.data;
  const all = isVast(input) ? undefined : schema.safeParse(input, { error: plainWords }).error;
  throw new InputError((all ?? first.error).issues.slice(0, MOST_MISTAKES).map(located));
}

function isVast(input: unknown): boolean {
  const values = [input];
  for (const value of values) {
    if (typeof value !== 'object' || !value) continue;
    for (const part of Array.isArray(value) ? value : Object.values(value))
      if (values.push(part) > MOST_VALUES_SEARCHED) return true;
  }
  return false;
}

function plainWords(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'too_big' && issue.origin === 'number')
    return `must be at most ${issue.maximum}, not ${sketch(issue.input)}`;
  if (issue.code === 'too_small' && issue.origin === 'number')
    return `must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}, not ${sketch(issue.input)}`;
  if (issue.code !== 'invalid_type') return undefined;
  if (issue.input === undefined) return 'is required';
  const expected = issue.expected === 'int' ? 'a whole number' : `of type ${issue.expected}`;
  return `must be ${expected}, not ${sketch(issue.input)}`;
}

function sketch(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'string') return `the text ${JSON.stringify(value.slice(0, 40))}`;
  return typeof value === 'number' || typeof value === 'boolean' || value === null ? String(value) : 'an object';
}

function located(issue: z.core.$ZodIssue): InputIssue {
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  const field = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`)).join('');
  return { field: field.replace(/^\./, ''), message: issue.message };
}
