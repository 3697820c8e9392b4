import { changeOf, type Explanation, type FairnessSide, type Plan } from '#domain';
import { bottlenecksOf } from './bottlenecks.js';
import { type Case, shortagesOf } from './shortages.js';
import { futureOf, solved } from './trials.js';

export interface ExplainJob {
  subject: Case;
  /** Whether to make the trial plans that measure the bottlenecks and the price of fairness. */
  withTrials: boolean;
}

const UNFAIR_EFFORT = 5;

export async function explain({ subject, withTrials }: ExplainJob): Promise<Explanation> {
  const shortages = shortagesOf(subject);
  if (!withTrials) return { shortages, bottlenecks: [] };
  return { shortages, bottlenecks: await bottlenecksOf(subject, shortages), fairness: await priceOfFairness(subject) };
}

/** What is still to be planned, planned again without fairness. */
async function priceOfFairness({ problem, plan }: Case): Promise<Explanation['fairness']> {
  const { conditions } = problem;
  const { fairness: level, ...scenario } = conditions.scenario;
  if (!level || problem.firstPeriod >= problem.endPeriod) return undefined;
  const unfair = await solved(problem, { ...conditions, scenario }, futureOf(problem, plan), { effort: UNFAIR_EFFORT });
  return { level, with: sideOf(plan), without: sideOf(unfair.plan), price: changeOf(plan, unfair.plan) };
}

function sideOf({ measures, score, indicators }: Plan): FairnessSide {
  return { measures, score, leastShare: Math.min(1, ...Object.values(indicators.metShare ?? {})) };
}
