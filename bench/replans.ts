import { isDeepStrictEqual } from 'node:util';
import type { Dispatch, Scenario } from '#domain';
import { replay } from '#operation';
import { departureKey, type Planner, type PlanOptions, type Problem, wholeHorizon } from '#planning';
import { eventsOf, type QuakeCase, QUAKES, scenarioOf } from './cases.js';
import { inTurn, percent, printTable, quantile, ratio, secs } from './report.js';
import { strictPlanner } from './run.js';

const REPLAN_SECONDS = 2;
const SCRATCH_SECONDS = 10;
const COMPARED_EVERY = 8;
const WINDOW = 4;

const afresh = (problem: Problem): Problem => ({ ...problem, previous: { dispatches: [], deliveries: [] } });

/** Replays each quake's 40 events twice: as Lifeline does, and solving every version from scratch. */
export async function benchReplans(seeds: number[]): Promise<void> {
  const planner = strictPlanner();
  const runs = QUAKES.flatMap((quake) => seeds.map((seed) => ({ quake, seed })));
  const rows = await inTurn(runs, ({ quake, seed }) => replanRow(planner, quake, seed));
  const header = [
    'Case',
    'Re-plan, median',
    'p95',
    `Worst / ${SCRATCH_SECONDS} s from scratch`,
    'Median change',
    'From scratch',
    'Outcome / from scratch',
  ];
  printTable('Re-planning over 40 events', header, rows);
  await planner.close();
}

/** Sets a replay with no events beside one plan for the whole horizon. */
export async function benchQuiet(): Promise<void> {
  const planner = strictPlanner();
  const quiet = await inTurn(QUAKES, (quake) => quietRow(planner, quake));
  printTable('Replay with no events / one plan', ['Case', 'No window', `Window of ${WINDOW} periods`], quiet);
  await planner.close();
}

async function replanRow(planner: Planner, quake: QuakeCase, seed: number): Promise<string[]> {
  const steady = await replayOf(planner, quake, seed, (problem) => problem);
  const scratch = await replayOf(planner, quake, seed, afresh);
  const compared = steady.replans.filter((_, position) => position % COMPARED_EVERY === 1);
  const excess = await inTurn(compared, async ({ problem, score }) => {
    return score / (await planner.plan(afresh(problem), { seconds: SCRATCH_SECONDS, seed })).plan.score;
  });
  const median = ({ replans }: typeof steady) => {
    const of = (key: 'changed' | 'share') =>
      quantile(
        replans.map((replan) => replan[key]),
        0.5,
      );
    return `${of('changed')} (${percent(of('share'))})`;
  };
  const seconds = steady.replans.map((replan) => replan.seconds);
  const latency = [0.5, 0.95].map((share) => secs(quantile(seconds, share)));
  return [
    quake.name,
    ...latency,
    ratio(Math.max(...excess)),
    median(steady),
    median(scratch),
    ratio(steady.score / scratch.score),
  ];
}

async function replayOf(
  planner: Planner,
  { name, seconds }: QuakeCase,
  seed: number,
  pose: (problem: Problem) => Problem,
) {
  const replans: { problem: Problem; seconds: number; score: number; changed: number; share: number }[] = [];
  const plan = async (problem: Problem, options: PlanOptions) => {
    if (!problem.issuedIds) return planner.plan(problem, { ...options, seconds });
    const began = performance.now();
    const priced = await planner.plan(pose(problem), options);
    const changed = changes(problem.previous.dispatches, priced.future.dispatches);
    const share = changed / Math.max(1, problem.previous.dispatches.length);
    replans.push({ problem, seconds: (performance.now() - began) / 1000, score: priced.plan.score, changed, share });
    return priced;
  };
  const desk = { planner: { plan, repair: planner.repair.bind(planner) }, options: { seconds: REPLAN_SECONDS, seed } };
  const { score } = await replay(scenarioOf(`quake/${name}`), eventsOf(name), desk);
  return { score, replans };
}

/** Goes by departure and load, so that a solve from scratch is not blamed for new ids or other vehicle names. */
function changes(earlier: Dispatch[], later: Dispatch[]): number {
  const [before, after] = [earlier, later].map(
    (own) => new Map(own.map((dispatch) => [departureKey(dispatch), dispatch.load])),
  );
  return [...new Set([...before.keys(), ...after.keys()])].filter(
    (key) => !isDeepStrictEqual(before.get(key), after.get(key)),
  ).length;
}

async function quietRow(planner: Planner, { name, seconds }: QuakeCase): Promise<string[]> {
  const scenario = scenarioOf(`quake/${name}`);
  const { plan } = await planner.plan(wholeHorizon(scenario), { seconds });
  const windowed: Scenario = { ...scenario, time: { ...scenario.time, window: WINDOW } };
  const outcomes = await inTurn([scenario, windowed], (one) => replay(one, [], { planner, options: { seconds } }));
  return [name, ...outcomes.map(({ score }) => ratio(score / plan.score))];
}
