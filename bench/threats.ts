import { range } from '#collections';
import type { Scenario, Stress } from '#domain';
import { inlineSources } from '#jobs';
import { findingsOf, prepareExperiment, Runner, runsOf, shareOfGap, type Stressed, type Total } from '#whatif';
import { generate, type Shape, SHAPES } from './generate.js';
import { inTurn, mean, percent, printTable, whole } from './report.js';

type Outage = Stress['outages'][number];

interface Family {
  name: string;
  shape: Partial<Shape>;
  /** Of a re-plan; a first plan, and so hindsight's, gets six times as much. */
  effort: number;
  outages: (scenario: Scenario) => Outage[];
}

const POLICIES = ['replan', 'warned', 'hindsight'] as const;
const SEEDS = [1, 2, 3, 4, 5];
const DRAWS = 10;

const noRecording = () => Promise.reject(new Error('the benchmark stores no operation'));
const endsOf = ({ demands }: Scenario) => [...new Set(demands.map(({ node }) => node))];

const FAMILIES: Family[] = [
  {
    // Villages are cut off from the road, some likelier than others, at a time that is known to within a day.
    name: 'floods, shuttles',
    effort: 0.05,
    shape: { echelons: [1, 2, 12], items: 2, rounds: 3, days: 8, periodMinutes: 240, vehicles: 1 },
    outages: (scenario) =>
      [0.7, 0.3, 0.1].map((probability, band) => ({
        of: 'roads',
        only: endsOf(scenario)
          .slice(2 * band, 2 * band + 2)
          .map((village) => `road to ${village}`),
        probability,
        afterHours: { min: 36, max: 60 },
        repairHours: { min: 72, max: 120 },
      })),
  },
  {
    // Villages can store nothing and hubs charge for it, so cargo comes just in time, over passes that may fail for good.
    name: 'passes, tours',
    effort: 0.02,
    shape: {
      ...{ echelons: [1, 2, 8], items: 2, cargo: 'pallets', loads: 0.6, rounds: 3, days: 8, periodMinutes: 120 },
      ...{ stock: 1.8, complications: true, objective: 'default', tours: { movements: { van: 'tour' } } },
    },
    outages: () => [{ of: 'links', mode: 'highway', probability: 0.6, afterHours: { min: 36, mode: 48, max: 84 } }],
  },
  {
    // Three hubs stand in for each other and fail independently, whereas the planner takes threats to strike together.
    name: 'hubs, trains and kits',
    effort: 0.04,
    shape: {
      ...{ echelons: [2, 3, 9], items: 3, cargo: 'kits', loads: 1.5, rounds: 2, days: 9, periodMinutes: 180 },
      ...{ rail: 0.5, stock: 1.5 },
    },
    outages: ({ nodes }) => [
      {
        of: 'hubs',
        only: nodes.map(({ id }) => id).filter((id) => id.startsWith('n1-')),
        probability: 0.35,
        afterHours: { median: 48, p90: 80 },
        repairHours: { mean: 96 },
        repairKnown: false,
      },
    ],
  },
];

/** A village's links by road share one name, so that they close together. */
function caseOf({ shape }: Family, seed: number): Scenario {
  const scenario = generate(`case-${seed}`, { ...SHAPES[0].shape, rail: 0, cargo: 'loose', loads: 1, ...shape }, seed);
  const links = scenario.links.map((link) => (link.mode === 'road' ? { ...link, via: [`road to ${link.to}`] } : link));
  return { ...scenario, links };
}

async function stressed(family: Family, seed: number) {
  const scenario = caseOf(family, seed);
  const alternatives = POLICIES.map((policy) => ({ policy }));
  const stress = { draws: DRAWS, outages: family.outages(scenario) };
  const file = { format: 1, scenario, alternatives, stress, effort: family.effort, seed, repeats: 1 };
  const experiment = await prepareExperiment(file, { ...inlineSources, operation: noRecording, archive: noRecording });
  const runner = new Runner(experiment);
  const findings = findingsOf(experiment, await inTurn(range(runsOf(experiment).length), (run) => runner.run(run)));
  if (findings.kind !== 'stress') throw new Error('the experiment is no stress test');
  return findings;
}

/** Each family has a case for each seed. The effort is fixed, so a busy machine gives the same figures. */
export async function benchThreats(): Promise<void> {
  const rows = await inTurn(FAMILIES, async (family) => {
    const cases = await inTurn(SEEDS, (seed) => stressed(family, seed));
    const [leading] = cases[0].rankedBy;
    const byPolicy = (valuesOf: (one: Stressed) => number[]) =>
      POLICIES.map((_, policy) => cases.flatMap(({ alternatives }) => valuesOf(alternatives[policy])));
    const [replan, warned, hindsight] = byPolicy((one) => one.draws.map((draw) => draw[leading]));
    const share = shareOfGap(replan, warned, hindsight, 0.95);
    const whenCalm = (total: Total) => byPolicy(({ calm }) => [calm?.[total] ?? NaN]).map(mean);
    const [cost, calm] = [whenCalm('cost'), whenCalm(leading)];
    return [
      family.name,
      leading,
      ...[replan, warned, hindsight].map((values) => whole(mean(values))),
      share ? `${percent(share.mean)} (${percent(share.low)} to ${percent(share.high)})` : 'no gap',
      `${whole(cost[0])} → ${whole(cost[1])} (${percent(cost[1] / cost[0] - 1)})`,
      `${whole(calm[0])} → ${whole(calm[1])}`,
    ];
  });
  printTable(
    `Warnings of closures: means over ${SEEDS.length * DRAWS} draws, ${DRAWS} on each of ${SEEDS.length} cases`,
    ['Family', 'Measure', ...POLICIES, 'Gap won back (95% interval)', 'Cost if nothing closes', 'Measure if so'],
    rows,
  );
}
