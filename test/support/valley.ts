import { readFileSync } from 'node:fs';
import { formatTime, readEvent, readScenario } from '#domain';

export const readCase = (path) => JSON.parse(readFileSync(`test/cases/${path}`, 'utf8'));

export const readCaseEvents = (path) =>
  readFileSync(`test/cases/${path}`, 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** So many hours into the valley's scenario. */
export const at = (hours) => formatTime(Date.parse('2026-03-01T00:00:00Z') + hours * 3_600_000);

/**
 * The drills' scenario: ten 1 t kits are due in a town with no storage at 12:00, no earlier. Two 10 t trucks take
 * 4 h at 100 each, and two 5 t helicopters 2 h at 1,000 each. Periods are 2 h long, and there are 24.
 */
export function valleyFile(edit = (scenario) => scenario) {
  const scenario = readCase('drills/quiet/scenario.json');
  edit(scenario);
  return scenario;
}

export const valley = (edit?) => readScenario(valleyFile(edit));

export const sentEvent = (id, hours, type, data?, subject = 'valley') => ({
  specversion: '1.0',
  id,
  source: 'test',
  type: `lifeline.${type}`,
  subject,
  time: at(hours),
  data,
});

export const news = (id, hours, type, data?) => readEvent(sentEvent(id, hours, type, data));
