import { readFileSync } from 'node:fs';
import { InputError, type LifelineEvent, readScenario, type Scenario } from '#domain';
import { readEventFile, readJson } from '#formats';

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file',
  EISDIR: 'is a folder, not a file',
  EACCES: 'may not be read',
};

/** Reads a user's file, and names it in any error about its content. */
export function readFile<Content>(path: string, read: (bytes: Uint8Array) => Content): Content {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw InputError.at(path, CAUSES[code] ?? message);
  }
  try {
    return read(bytes);
  } catch (error) {
    throw error instanceof InputError ? error.within(path) : error;
  }
}

export function readScenarioFile(path: string): Promise<Scenario> {
  return Promise.resolve(readFile(path, (bytes) => readScenario(readJson(bytes))));
}

export function readEventsFile(path: string, scenario: Scenario): Promise<LifelineEvent[]> {
  return Promise.resolve(readFile(path, (bytes) => readEventFile(bytes, scenario)));
}
