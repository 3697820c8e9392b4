import { InputError } from '#domain';
import { loadDocument, readEvents } from '#formats';
import type { Sources } from '#whatif';

const READING = { hints: {}, note: () => undefined };

function asFile(given: string | object) {
  if (typeof given === 'string')
    throw InputError.at('', 'must be given in full here; only the command line reads files');
  return [{ name: 'inline.json', bytes: Buffer.from(JSON.stringify(given)) }];
}

/** Reads a scenario and events that stand in the experiment itself, exactly as their files are read. */
export const inlineSources: Pick<Sources, 'scenario' | 'events'> = {
  scenario: async (given) => (await loadDocument('scenario', asFile(given), READING)).read,
  events: async (given, scenario) => readEvents(asFile(given), READING, scenario),
};
