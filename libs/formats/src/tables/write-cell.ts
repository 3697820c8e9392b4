import { InputError } from '#domain';
import { isObject } from '../reading.js';
import type { Shape } from '../shape.js';
import { Notation } from './notation.js';
import { isSpan, needsEscape, readCell, UNSAFE } from './read-cell.js';

const sheet = { name: '' };

export function writeCell(value: unknown, shape: Shape): string | number | boolean | undefined {
  if (value === undefined || typeof value === 'number' || typeof value === 'boolean') return value;
  if (typeof value === 'string') return needsEscape(value) ? asJson(value) : value;
  const text = shorthand(value, shape);
  return text !== undefined && readsBack(text, value, shape) ? text : asJson(value);
}

function asJson(value: unknown): string {
  const escape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(new RegExp(UNSAFE, 'giu'), escape);
}

function shorthand(value: unknown, shape: Shape): string | undefined {
  if (Array.isArray(value)) {
    if (shape.kind === 'tuple') return value.join(' ');
    if (shape.kind !== 'list') return undefined;
    return value.map((part) => (typeof part === 'object' ? shorthand(part, shape.of) : String(part))).join('; ');
  }
  if (!isObject(value)) return undefined;
  const isPeriod = shape.kind === 'record' && isSpan(shape);
  const pairs = Object.entries(value).map(([name, part]) => `${name}${isPeriod ? '' : ':'} ${String(part)}`);
  return isPeriod ? pairs.join(' ') || 'always' : pairs.join('; ');
}

/** The short form is used only where it loses nothing, as it would with a semicolon in a name. */
function readsBack(text: string, value: unknown, shape: Shape): boolean {
  if (needsEscape(text)) return false;
  try {
    const read = (cell: string) => readCell(cell, shape, { notation: new Notation({ timeZone: 'UTC' }), sheet });
    return JSON.stringify(read(text)) === JSON.stringify(read(asJson(value)));
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
