import { setImmediate } from 'node:timers/promises';
import { sumOf } from '#collections';
import { DEFAULT_ORDER, HOUR_MS, MEASURES, type Measures, type Objective, type Plan } from '#domain';
import type { PricedPlan } from '#planning';
import { advance } from '../advance.js';
import { adopt, nextStart, type Operation, planOf, problemOf, withProgress } from '../operation.js';
import { clusters, type Onset, type Outcome } from './forecast.js';
import type { Solver } from './precaution.js';
import { isExposed, withClosures } from './simulation.js';

const MOST_REPAIRS = 2;
const LEAST_MS_BETWEEN_REPAIRS = 12 * HOUR_MS;
// Repairs are rough, so a smaller share of a measure decides nothing where a later measure can.
const NOISE = 0.002;

/** What a plan comes to, on average over the outcomes. */
export interface Expectation {
  measures: Measures;
  /** The figures that the objective minimises in turn. */
  values: number[];
}

/** Undefined if `inTime` turns false on the way. */
export async function expectationOf(
  start: Operation,
  candidate: PricedPlan,
  outcomes: readonly Outcome[],
  { repair, inTime }: Pick<Solver, 'repair'> & { inTime: () => boolean },
): Promise<Expectation | undefined> {
  const planned = adopt(start, problemOf(start), candidate);
  const results = [{ probability: 1 - sumOf(outcomes, ({ probability }) => probability), plan: candidate.plan }];
  for (const { probability, onsets } of outcomes) {
    // Repairs run in this thread, which a service shares with its other work.
    await setImmediate();
    if (!inTime()) return undefined;
    results.push({ probability, plan: livedThrough(planned, onsets, repair) ?? candidate.plan });
  }
  const mean = (valueOf: (plan: Plan) => number) =>
    sumOf(results, ({ probability, plan }) => probability * valueOf(plan));
  const { objective } = start.conditions.scenario;
  return {
    measures: Object.fromEntries(MEASURES.map((name) => [name, mean(({ measures }) => measures[name])])) as Measures,
    values: valuesOf(candidate.plan, objective).map((_, stage) => mean((plan) => valuesOf(plan, objective)[stage])),
  };
}

/** Runs the plan in force, and repairs it as the roads close. Undefined if no closure touches it. */
function livedThrough(planned: Operation, onsets: readonly Onset[], repair: Solver['repair']): Plan | undefined {
  let [operation, plan]: [Operation, Plan?] = [planned];
  let harmless: Onset[] = [];
  for (const group of clusters(onsets, ({ at }) => at, MOST_REPAIRS, LEAST_MS_BETWEEN_REPAIRS)) {
    const { departed, future } = operation.progress;
    const dispatches = [...departed.map(({ dispatch }) => dispatch), ...future.dispatches];
    const first = group.find((onset) => isExposed(operation, dispatches, [onset]));
    harmless = [...harmless, ...group];
    if (!first) continue;
    const advanced = advance(operation, first.at);
    const struck = withClosures(withProgress(advanced, { clock: first.at }), harmless.splice(0), 'return');
    if (nextStart(struck) === Infinity) return planOf(struck);
    const problem = problemOf(struck);
    const repaired = repair(problem);
    [operation, plan] = [adopt(struck, problem, repaired), repaired.plan];
  }
  return plan;
}

function valuesOf({ measures, score, deviations = [] }: Plan, objective: Objective | undefined): number[] {
  if (objective?.method === 'weighted') return [score];
  if (!objective || objective.method === 'lexicographic')
    return (objective?.order ?? DEFAULT_ORDER).map((name) => measures[name]);
  // The default order settles what goals leave open.
  return [...(objective.method === 'goals' ? deviations : [-score]), ...DEFAULT_ORDER.map((name) => measures[name])];
}

/** Whether `a` is better than `b`, by more than a margin in the last figure. */
export function isBetter(a: Expectation, b: Expectation, margin: number): boolean {
  const last = a.values.length - 1;
  const stage = a.values.findIndex(
    (value, turn) => turn === last || Math.abs(value - b.values[turn]) > 1e-6 + NOISE * Math.abs(value),
  );
  return a.values[stage] + (stage === last ? margin + 1e-6 : 0) < b.values[stage];
}
