import type { EventType, Settlement } from '#domain';
import { alphabetical } from '../model/lists.js';
import type { Snapshot } from '../model/snapshot.js';
import { fromInput, toInput } from '../model/times.js';
import type { Options } from '../ui/controls.js';

export interface Field {
  /** Its name in the event's data; `load.kit` is the entry `kit` of `load`. */
  name: string;
  label: string;
  kind: 'text' | 'count' | 'number' | 'time' | 'spans' | 'choice';
  options?: Options;
  initial?: string | number | null;
  optional?: boolean;
  least?: number;
  most?: number;
  /** For a time that lies ahead, which the form offers shortcuts to. */
  ahead?: boolean;
  hint?: string;
  /** Whether the fields after it depend on it, and start afresh when it changes. */
  leads?: boolean;
}

/** What the user has typed or chosen, by field name. */
export type Entries = Partial<Record<string, string>>;
export type Data = Record<string, unknown>;

export interface Statement {
  type: EventType;
  data: Data;
}

/** Something that a dispatcher can tell Lifeline: a form, and the events or the settled doubts that it becomes. */
export type OrderSpec = Form &
  ({ statements: (data: Data) => Statement[] } | { settlements: (data: Data) => Settlement[] });

interface Form {
  title: string;
  note?: string;
  verb: string;
  fields?: (entries: Entries) => Field[];
  /** Easily undone, so it is sent without a form once the author is known. */
  quick?: boolean;
}

export const states =
  (type: EventType, fixed: Data = {}) =>
  (data: Data): Statement[] => [{ type, data: { ...fixed, ...data } }];

export function entryOf({ name, kind, initial, options }: Field, entries: Entries): string {
  const entered = entries[name];
  if (entered !== undefined) return entered;
  if (initial === undefined || initial === null) return options?.[0]?.[0] ?? '';
  return kind === 'time' ? toInput(initial) : String(initial);
}

function valueOf({ kind, initial }: Field, text: string): unknown {
  // A time that was left alone goes back as it came: the input drops seconds, and an hour repeats when clocks go back.
  if (kind === 'time') return initial && toInput(initial) === text ? initial : fromInput(text);
  if (kind === 'spans')
    return text
      .split(/[,;]/)
      .map((span) => span.replace(/\s/g, '').replace('–', '-'))
      .filter(Boolean);
  return kind === 'count' || kind === 'number' ? Number(text) : text;
}

export function dataOf(fields: Field[], entries: Entries): Data {
  const data: Data = {};
  for (const field of fields) {
    const text =
      field.kind === 'text' || field.kind === 'spans' ? entryOf(field, entries).trim() : entryOf(field, entries);
    if (!text) continue;
    const value = valueOf(field, text);
    const unit = /^load\.(.*)/s.exec(field.name)?.[1];
    if (unit === undefined) data[field.name] = value;
    else if (value) data.load = { ...(data.load as Data), [unit]: value };
  }
  return data;
}

/** `crypto.randomUUID` is missing where the page is reached by plain HTTP from another computer. */
export const randomId = (bytes: number) =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) => byte.toString(16).padStart(2, '0')).join('');

export const named = (ids: Iterable<string>, nameOf = (id: string) => id): Options =>
  alphabetical(
    [...ids].map((id) => [id, nameOf(id)] as const),
    ([, name]) => name,
  );

export function choice(name: string, label: string, options: Options, initial?: string): Field {
  return { name, label, kind: 'choice', options, initial };
}

/** A choice with no safe default: a hurried Enter must not close whichever link comes first in the alphabet. */
export function pick(name: string, label: string, options: Options, initial?: string): Field {
  if (initial !== undefined || options.length === 1) return choice(name, label, options, initial);
  return choice(name, label, [['', options.length ? 'Choose…' : 'There is none'], ...options]);
}

export const placeField = ({ nodes, placeName }: Snapshot, name: string, label: string, initial?: string) =>
  pick(name, label, named(nodes.keys(), placeName), initial);

export const untilField: Field = {
  name: 'until',
  label: 'Until',
  ahead: true,
  kind: 'time',
  optional: true,
  hint: 'Leave empty if nobody knows.',
};

/** A choice, and the fields that follow from it. */
export function leading(field: Field, entries: Entries, rest: (chosen: string) => Field[]): Field[] {
  const chosen = entryOf(field, entries);
  return [{ ...field, leads: true }, ...(chosen ? rest(chosen) : [])];
}
