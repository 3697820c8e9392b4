import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type LifelineEvent, readEvent, readScenario, type Scenario } from '#domain';
import { generate, SHAPES } from './generate.js';

const read = (path: string) => readFileSync(`test/cases/${path}`, 'utf8');

export interface QuakeCase {
  name: string;
  seconds: number;
  /** The LP bound; unknown for the tenfold case. */
  bound?: number;
}

const SECONDS: Record<string, number> = { regional: 2, national: 5, district: 2, hamlets: 5, province: 5, season: 25 };
const secondsFor = (name: string) => SECONDS[name.split('-')[0]];
const expected = JSON.parse(read('quake/expected.json')) as Record<string, { bound: number }>;

export const QUAKES: QuakeCase[] = Object.entries(expected).map(([name, { bound }]) => ({
  name,
  seconds: secondsFor(name),
  bound,
}));
export const TENFOLD: QuakeCase[] = [15, 60].map((seconds) => ({ name: 'tenfold-1', seconds }));
export const THESIS = JSON.parse(read('thesis/expected.json')) as Record<string, { cost: number; lateness: number }>;
export const MONSOON = JSON.parse(read('monsoon/expected.json')) as Record<
  string,
  { cost: number; lateness: number; score?: number; bound?: number; ruleOfThumb?: number } | undefined
>;
export const MONSOON_SIZES = ['district', 'hamlets', 'province', 'season'];

/** By a file's path in the folder of public benchmarks. */
export function expectedCosts(benchmarks: string): Record<string, number | undefined> {
  const file = join(benchmarks, 'expected.json');
  return (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {}) as Record<string, number | undefined>;
}

export interface Case {
  name: string;
  scenario: Scenario;
  seconds: number;
}

const GENERATED_SECONDS = 5;

export const generatedCases = (seed = 1): Case[] =>
  SHAPES.map(({ name, shape }) => ({ name, scenario: generate(name, shape, seed), seconds: GENERATED_SECONDS }));

export function caseOf(path: string): Case {
  const name = path.split('/')[1];
  return { name, scenario: scenarioOf(path), seconds: secondsFor(name) ?? 2 };
}

export function scenarioOf(path: string): Scenario {
  return readScenario(JSON.parse(read(`${path}.json`)));
}

export function eventsOf(path: string): LifelineEvent[] {
  const lines = read(`${path}.events.jsonl`).trim().split('\n');
  return lines.map((line) => readEvent(JSON.parse(line)));
}
