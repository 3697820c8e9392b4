import { readFileSync } from 'node:fs';
import { type LifelineEvent, readEvent, readScenario, type Scenario } from '#domain';

const read = (path: string) => readFileSync(`test/cases/${path}`, 'utf8');

export interface QuakeCase {
  name: string;
  seconds: number;
  /** The LP bound, and the score of the method that Lifeline's search began from; unknown for the tenfold case. */
  bound?: number;
  trial?: number;
}

const SECONDS: Record<string, number> = { regional: 2, national: 5 };
const expected = JSON.parse(read('quake/expected.json')) as Record<string, { bound: number; trial: number }>;

export const QUAKES: QuakeCase[] = Object.entries(expected).map(([name, { bound, trial }]) => {
  return { name, seconds: SECONDS[name.split('-')[0]], bound, trial };
});
export const TENFOLD: QuakeCase[] = [15, 30, 60].map((seconds) => ({ name: 'tenfold-1', seconds }));
export const THESIS = JSON.parse(read('thesis/expected.json')) as Record<string, { cost: number; lateness: number }>;

export function scenarioOf(path: string): Scenario {
  return readScenario(JSON.parse(read(`${path}.json`)));
}

export function eventsOf(name: string): LifelineEvent[] {
  const lines = read(`quake/${name}.events.jsonl`).trim().split('\n');
  return lines.map((line) => readEvent(JSON.parse(line)));
}
