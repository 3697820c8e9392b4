import {
  EventValidator,
  InputError,
  type LifelineEvent,
  MOST_MISTAKES,
  readAll,
  readEvent,
  type Scenario,
} from '#domain';
import { Draft } from './draft.js';
import { parseJson } from './json.js';
import { decodeText } from './text.js';

/** Reads events, one JSON document to a line or as one JSON array, and checks them against their scenario. */
export function readEventFile(bytes: Uint8Array, scenario: Scenario): LifelineEvent[] {
  return checkEvents(draftEvents(decodeText(bytes)), scenario);
}

/** Without a scenario, only their form is checked. */
export function checkEvents(draft: Draft, scenario?: Scenario): LifelineEvent[] {
  const issues: InputError['issues'] = [];
  const attempt = <Result>(index: number, read: () => Result) => {
    if (issues.length >= MOST_MISTAKES) return [];
    try {
      return [read()];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      issues.push(...error.within(`[${index}]`, '.').issues);
      return [];
    }
  };
  const placed = (draft.value as unknown[]).flatMap((value, index) =>
    attempt(index, () => ({ index, event: readEvent(value) })),
  );
  const events = placed.map(({ event }) => event);
  if (scenario) {
    const validator = new EventValidator(scenario, events);
    for (const { index, event } of placed) attempt(index, () => validator.check(event));
  }
  draft.settle(issues);
  return events;
}

/** An array, or one event spread over several lines. */
export const isOneDocument = (text: string) => /^\s*(\[|\{[ \t]*[\r\n])/.test(text);

// More than the largest file has room for, even with empty lines between the events.
const MOST_ENTRIES = 1_000_000;

function notTooMany<Entry>(entries: Entry[]): Entry[] {
  if (entries.length > MOST_ENTRIES) throw InputError.at('', 'holds more than a million lines or events');
  return entries;
}

export function draftEvents(text: string): Draft {
  const entries = isOneDocument(text)
    ? notTooMany([parseJson(text)].flat()).map((value, index) => ({ place: `event ${index + 1}`, value }))
    : readAll(
        // Files that were joined keep their byte-order marks.
        notTooMany(text.split(/\r\n|\n|\r/, MOST_ENTRIES + 1)).flatMap((line, index) =>
          line.trim() ? { line: line.replace(/^\uFEFF/, ''), number: index + 1 } : [],
        ),
        ({ line, number }) => ({ place: `line ${number}`, value: parseJson(line, number) }),
        (error) => error,
      );
  const draft = new Draft(entries.map(({ value }) => value));
  entries.forEach(({ place }, index) => draft.places.set(`[${index}]`, { place }));
  return draft;
}
