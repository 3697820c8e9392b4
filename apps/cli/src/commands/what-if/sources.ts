import { resolve } from 'node:path';
import { inlineSources } from '#jobs';
import type { Sources } from '#whatif';
import { readEventsFile, readScenarioFile } from '../../files.js';
import { archivedRecording, storedRecording } from './recordings.js';

/** Paths count from `folder`; `data` is where `serve` keeps its database. */
export function sourcesIn(folder: string, data: string): Sources {
  const placed = (path: string) => (folder === '.' ? path : resolve(folder, path));
  return {
    scenario: (given) => (typeof given === 'string' ? readScenarioFile(placed(given)) : inlineSources.scenario(given)),
    events: (given, scenario) =>
      typeof given === 'string' ? readEventsFile(placed(given), scenario) : inlineSources.events(given, scenario),
    operation: (id) => storedRecording(id, data),
    archive: (path) => archivedRecording(placed(path)),
  };
}
