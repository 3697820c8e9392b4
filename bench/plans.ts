import type { Scenario } from '#domain';
import { type QuakeCase, QUAKES, scenarioOf, THESIS } from './cases.js';
import { inTurn, mean, printTable, ratio, secs, spread } from './report.js';
import { type LifelineRun, runLifeline } from './run.js';
import { VARIANTS } from './variants.js';

export const runSeeds = (scenario: Scenario, seconds: number, seeds: number[]) =>
  inTurn(seeds, (seed) => runLifeline({ scenario, seconds, seed }));

const most = (runs: LifelineRun[], valueOf: (run: LifelineRun) => number) => Math.max(...runs.map(valueOf));

export async function benchThesis(seeds: number[]): Promise<void> {
  const rows = await inTurn(Object.entries(THESIS), async ([name, { cost, lateness }]) => {
    const runs = await runSeeds(scenarioOf(`thesis/${name}`), 2, seeds);
    const count = (test: (run: LifelineRun) => boolean) => `${runs.filter(test).length} of ${runs.length}`;
    return [
      name,
      count(({ measures }) => Math.abs(measures.lateness - lateness) < 0.01),
      most(runs, ({ measures }) => measures.cost / cost).toFixed(4),
      count(({ status }) => status === 'optimal'),
      secs(most(runs, ({ seconds }) => seconds)),
    ];
  });
  printTable('Thesis cases, 2 s', ['Case', 'Least lateness', 'Worst cost / optimum', 'Proven', 'Longest run'], rows);
}

export async function benchQuakes(cases: QuakeCase[], seeds: number[]): Promise<Map<QuakeCase, LifelineRun[]>> {
  const results = new Map<QuakeCase, LifelineRun[]>();
  for (const quake of cases)
    results.set(quake, await runSeeds(scenarioOf(`quake/${quake.name}`), quake.seconds, seeds));
  const rows = [...results].map(([quake, runs]) => {
    const bound = boundOf(quake, results);
    return [
      `${quake.name}, ${quake.seconds} s`,
      spread(runs.map(({ score }) => score / bound)),

      ratio(Math.min(...runs.map((run) => Number(run.bound) / bound))),

      secs(most(runs, ({ seconds }) => seconds)),
      `${Math.round(most(runs, ({ peakMb }) => peakMb))} MB`,
    ];
  });
  const header = ['Case', 'Score / bound (worst)', 'Own bound', 'Took', 'Memory'];
  printTable('Quake cases', header, rows);
  return results;
}

/** The published LP bound, or else the best that Lifeline proved. */
export function boundOf({ name, bound }: QuakeCase, results: Map<QuakeCase, LifelineRun[]>): number {
  const runs = [...results].flatMap(([quake, own]) => (quake.name === name ? own : []));
  return bound ?? most(runs, (run) => Number(run.bound));
}

export async function benchVariants(seeds: number[]): Promise<void> {
  const { name, seconds } = QUAKES[QUAKES.length - 1];
  const rows = await inTurn(
    Object.entries<(scenario: Scenario) => void>({ 'as it is': () => undefined, ...VARIANTS }),
    async ([variant, edit]) => {
      const scenario = scenarioOf(`quake/${name}`);
      edit(scenario);
      const runs = await runSeeds(scenario, seconds, seeds);
      const measure = (key: 'lateness' | 'cost') =>
        Math.round(mean(runs.map(({ measures }) => measures[key]))).toLocaleString('en');
      return [
        variant,
        spread(runs.map(({ score, bound }) => score / Number(bound))),
        measure('lateness'),
        measure('cost'),
      ];
    },
  );
  printTable(`Variants of ${name}, ${seconds} s`, ['Variant', 'Score / own bound (worst)', 'Lateness', 'Cost'], rows);
}
