import type { Scenario } from '#domain';
import { SOLVER_PARTS, type SolverPart } from '#planning';
import { type Case, caseOf, generatedCases, MONSOON, MONSOON_SIZES } from './cases.js';
import { EASINGS, edited } from './easings.js';
import { runSeeds } from './plans.js';
import { inTurn, mean, printTable, ratio, ratioOfMeans, spread, whole } from './report.js';
import { type LifelineRun, runLifeline } from './run.js';

export async function benchMonsoon(seeds: number[]): Promise<void> {
  const rows = await inTurn(MONSOON_SIZES, async (size) => {
    const [weighted, ordered] = [`${size}-1-weighted`, `${size}-1`].map((name) => ({
      ...caseOf(`monsoon/${name}`),
      expected: MONSOON[name],
    }));
    const [byWeights, inOrder] = await inTurn([weighted, ordered], ({ scenario, seconds }) =>
      runSeeds(scenario, seconds, seeds),
    );
    const worst = (runs: LifelineRun[], measure: 'lateness' | 'cost') =>
      whole(Math.max(...runs.map(({ measures }) => measures[measure])));
    const { score = NaN, bound = NaN } = weighted.expected ?? {};
    return [
      `${size}, ${weighted.seconds} s`,
      spread(byWeights.map((run) => run.score / score)),
      spread(byWeights.map((run) => run.score / Math.max(bound, run.bound ?? 0))),
      whole(Math.min(...byWeights.map(({ measures }) => measures.lateness))),
      `${worst(inOrder, 'lateness')} (${ordered.expected ? whole(ordered.expected.lateness) : 'none'})`,
      `${worst(inOrder, 'cost')} (${ordered.expected ? whole(ordered.expected.cost) : 'none'})`,
    ];
  });
  const header = [
    'Case',
    'Score / expected (worst)',
    'Score / best bound',
    'Least lateness, weighted',
    'Worst lateness, default (expected)',
    'Worst cost, default (expected)',
  ];
  printTable('Monsoon cases', header, rows);
}

/** The measure that an objective puts first: its score, or the lateness of the default order unless there is none. */
const leading = ({ objective }: Scenario, { score, measures }: LifelineRun, other = measures) =>
  objective || !(measures.lateness || other.lateness) ? score : measures.lateness;

/** Each family under the default objective, beside a search three times as long. */
export async function benchFamilies(): Promise<void> {
  const rows = await inTurn(
    [...generatedCases(), caseOf('monsoon/province-1'), caseOf('quake/national-1')],
    async ({ name, scenario, seconds }) => {
      const { measures, bounds = {} } = await runLifeline({
        scenario: { ...scenario, objective: undefined },
        seconds,
        seed: 1,
      });
      const long = await runLifeline({
        scenario: { ...scenario, objective: undefined },
        seconds: 3 * seconds,
        seed: 1,
      });
      return [
        name,
        whole(measures.lateness),
        whole(long.measures.lateness),
        whole(Math.max(bounds.lateness, long.bounds?.lateness ?? 0)),
        ratio(measures.cost / long.measures.cost),
      ];
    },
  );
  printTable('The default objective in 5 s', ['Family', 'Lateness', 'In 15 s', 'Bound', 'Cost / that in 15 s'], rows);
}

async function ratiosTo(
  base: Case,
  others: Partial<Parameters<typeof runLifeline>[0]>[],
  seed: number,
): Promise<string[]> {
  const { scenario, seconds } = base;
  const plain = await runLifeline({ scenario, seconds, seed });
  const runs = await inTurn(others, (other) => runLifeline({ scenario, seconds, seed, ...other }));
  return [
    base.name,
    ...runs.map((run) => ratio(leading(scenario, run, plain.measures) / leading(scenario, plain, run.measures))),
  ];
}

/**
 * More time, or an easier problem, should never give a worse plan. Runs that are alike differ too, so the means over the
 * seeds are compared, and each ratio has its standard error.
 */
export async function benchCliffs(seeds: number[], names?: string[]): Promise<void> {
  const cases = [...generatedCases(2), caseOf('monsoon/province-1-weighted'), caseOf('quake/regional-1')];
  const rows = await inTurn(
    cases.filter(({ name }) => names?.includes(name) ?? true),
    async ({ name, scenario, seconds }) => {
      const plain = await runSeeds(scenario, seconds, seeds);
      const others = [
        await runSeeds(scenario, 2 * seconds, seeds),
        ...(await inTurn(Object.values(EASINGS), (edit) => runSeeds(edited(scenario, edit), seconds, seeds))),
      ];
      const isLate = [plain, ...others].flat().some(({ measures }) => measures.lateness);
      const figures = (runs: LifelineRun[]) =>
        runs.map(({ score, measures }) => (!scenario.objective && isLate ? measures.lateness : score));
      return [name, whole(mean(figures(plain))), ...others.map((runs) => ratioOfMeans(figures(runs), figures(plain)))];
    },
  );
  printTable(
    'Leading measure / that of the case as it is',
    ['Family', 'As it is', 'twice the time', ...Object.keys(EASINGS)],
    rows,
  );
}

/** Switches each part of the search off in turn. */
export async function benchParts(others: Case[]): Promise<void> {
  const cases = [
    ...['monsoon/province-1-weighted', 'quake/regional-1', 'thesis/erzincan-40v-3x-t4-gap6'].map(caseOf),
    ...generatedCases(),
    ...others,
  ];
  const table = async (own: Case[], parts: readonly SolverPart[]) => {
    const runs = parts.map((part) => ({ without: [part] }));
    const rows = await inTurn(own, (one) => ratiosTo(one, runs, 1));
    printTable('Leading measure without a part / with all', ['Case', ...parts], rows);
  };
  await table(
    cases,
    SOLVER_PARTS.filter((part) => part !== 'shuttle-start'),
  );
  await table([caseOf('monsoon/province-1-weighted-tours')], ['shuttle-start', 'ruin-and-recreate']);
}
