import { demandStatedBy, EventDesk, type LifelineEvent, readAll, readEvent, type Scenario } from '#domain';
import { parseJson } from './json.js';
import { decodeText } from './text.js';

interface Entry {
  place: string;
  value: unknown;
}

/** Reads events, one JSON document to a line or as one JSON array, and checks them against their scenario. */
export function readEventFile(bytes: Uint8Array, scenario: Scenario): LifelineEvent[] {
  const placed = readAll(
    entriesOf(decodeText(bytes)),
    ({ place, value }) => ({ place, event: readEvent(value) }),
    (error, { place }) => error.within(place),
  );
  const events = placed.map(({ event }) => event);
  const desk = new EventDesk(scenario);
  const addedDemands = new Set(events.flatMap((event) => demandStatedBy(event) ?? []));
  readAll(
    placed,
    ({ event }) => desk.check(event, addedDemands),
    (error, { place }) => error.within(place),
  );
  return events;
}

function entriesOf(text: string): Entry[] {
  // An array, or one event spread over several lines.
  if (/^\s*(\[|\{[ \t]*[\r\n])/.test(text)) {
    return [parseJson(text)].flat().map((value, index) => ({ place: `event ${index + 1}`, value }));
  }
  const lines = text.split(/\r\n|\n|\r/).map((line, index) => ({ line, number: index + 1 }));
  return readAll(
    lines.filter(({ line }) => line.trim()),
    ({ line, number }) => ({ place: `line ${number}`, value: parseJson(line, number) }),
    (error) => error,
  );
}
