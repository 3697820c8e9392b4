import { isDeepStrictEqual } from 'node:util';
import type { EventType, InputIssue } from '#domain';
import type { StatedTables } from './stated-tables.js';
import type { Wording } from './wording.js';

export interface Change {
  text: string;
  caution?: string;
  type: EventType;
  data: object;
}

type Fields = Record<string, unknown>;

const DEFAULTS: Fields = {
  priority: 1,
  slots: 1,
  movement: 'shuttle',
  halts: true,
  detour: 1,
  direct: false,
  fairness: 0,
};
const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d/;

function plain(value: unknown): unknown {
  if (typeof value === 'string') return INSTANT.test(value) ? Date.parse(value) || value : value;
  if (Array.isArray(value)) return value.length ? value.map(plain) : undefined;
  if (typeof value !== 'object' || !value) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, part]) => (part === undefined ? [] : [[name, plain(part)]])),
  );
}

export const isSame = (field: string, one: unknown, other: unknown) =>
  isDeepStrictEqual(plain(one ?? DEFAULTS[field]), plain(other ?? DEFAULTS[field]));

/**
 * Holds a revised file against the operation as it is `now`, and against the `base` that the file was made from.
 * What the file only repeats from its base is no edit, and must not undo the news since.
 */
export class Comparison {
  readonly changes: Change[] = [];
  readonly kept: string[] = [];
  readonly mistakes: InputIssue[] = [];

  constructor(
    readonly revised: StatedTables,
    readonly base: StatedTables,
    readonly now: StatedTables,
    readonly words: Wording,
    /** The operation's time, in epoch milliseconds. */
    readonly time: number,
  ) {}

  /** The fields of a row that were edited, with null for one that was emptied, and those edits in words. */
  edits(name: string, fields: Iterable<string>, rows: [revised: object, base: object | undefined, now: object]) {
    const [revised, base, now] = [rows[0], rows[1] ?? rows[2], rows[2]] as Fields[];
    const { words } = this;
    const differing = [...new Set(fields)].filter((field) => !isSame(field, revised[field], now[field]));
    const edited = differing.filter((field) => !isSame(field, revised[field], base[field]));
    const said = (field: string, row: Fields) => words.value(field, row[field] ?? DEFAULTS[field]);
    for (const field of differing.filter((own) => !edited.includes(own)))
      this.kept.push(
        `${name}: ${words.field(field)} stays ${said(field, now)}, as an event has set it; the file still has ${said(field, revised)}.`,
      );
    const overruled = edited.filter((field) => !isSame(field, base[field], now[field]));
    const steps = edited.map((field) => `${words.field(field)} from ${said(field, now)} to ${said(field, revised)}`);
    return {
      edited,
      data: Object.fromEntries(edited.map((field) => [field, revised[field] ?? null])) as Fields,
      text: `${name}: ${steps.join('; ')}.`,
      ...(overruled.length && {
        caution: `An event has changed ${overruled.map(words.field).join(' and ')} since this file was made.`,
      }),
    };
  }
}
