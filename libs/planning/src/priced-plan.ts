import {
  checkPlan,
  DEFAULT_ORDER,
  type Measures,
  type Flag,
  formatTime,
  type Objective,
  type Plan,
  type Schedule,
  settledSummaryOf,
} from '#domain';
import { settledPast } from './network/settled-past.js';
import { gapsOf } from './objective/standing.js';
import type { Draft } from './output/draft.js';
import { nameDispatches } from './output/manifests.js';
import { cutShortFlag, notesOn, withNotes } from './output/notes.js';
import type { Outlook, Problem, Ranges } from './problem.js';
import type { Report } from './report.js';

export interface PricedPlan {
  /** The whole operation: the problem's past, then `future`. */
  plan: Plan;
  future: Schedule;
  proof: Proof;
  issuedIds: number;
  notes: Flag[];
  outlook?: Outlook;
}

/** What a solver says of its plan. */
export type Proof = Pick<Plan, 'status' | 'solver' | 'seconds'> & {
  /** How far the score can be above the best there is; null where nothing is proven. */
  gap: number | null;
  /** The same for each measure of an order, among the plans that are no worse in the measures before it. */
  gaps?: number[];
  ranges?: Ranges;
};

export function pricePlan(
  problem: Problem,
  { draft, solver, standing, ranges, cutShort }: Omit<Report, 'final'>,
  began: number,
): PricedPlan {
  const { dispatches, issuedIds } = nameDispatches(problem, draft.departures);
  const future = { dispatches, deliveries: draft.deliveries, served: draft.served };
  const notes = [...(cutShort ? [cutShortFlag(problem)] : []), ...notesOn(problem, draft.brokenPins)];
  const gaps = gapsOf(standing);
  const gap = gaps[gaps.length - 1];
  const seconds = (Date.now() - began) / 1000;
  const past = { ...problem.past, dispatches: settledPast(problem, future) };
  const plan = checkedPlan({ ...problem, past, notes }, future, {
    status: 'feasible',
    solver,
    gap,
    gaps,
    seconds,
    ranges,
  });
  const carriesOver = gap < Infinity && !draft.isRestricted && isProofOfScore(problem, plan, future);
  const status = carriesOver && solver.stopped === 'proven' && ranges?.proven !== false ? 'optimal' : 'feasible';
  const proof = {
    status,
    solver,
    gap: carriesOver ? gap : null,
    ...(carriesOver && { gaps }),
    seconds,
    ...(ranges && { ranges }),
  } as const;
  const { bounds, ...unbounded } = plan;
  const proven = carriesOver ? { ...unbounded, ...(bounds && { bounds }) } : { ...unbounded, bound: null };
  return { plan: { ...proven, status }, future, proof, issuedIds, notes, outlook: draft.outlook };
}

/** What the whole operation costs with a draft: its past and its pins too, which no solver counts. */
export function costWith(problem: Problem, { departures, deliveries, served }: Draft): number {
  const future = { dispatches: nameDispatches(problem, departures).dispatches, deliveries, served };
  const whole = joined({ ...problem.past, dispatches: settledPast(problem, future) }, future);
  return checkPlan(problem.conditions, whole, { nextPeriod: problem.firstPeriod, terms: problem.terms }).measures.cost;
}

function joined(past: Schedule, future: Schedule): Schedule {
  return {
    dispatches: [...past.dispatches, ...future.dispatches],
    deliveries: [...past.deliveries, ...future.deliveries],
    served: [...past.served, ...future.served],
  };
}

/** Whether what the solver proved of its own model also holds for the plan's score. */
function isProofOfScore({ conditions, endPeriod }: Problem, { measures, flags }: Plan, future: Schedule): boolean {
  const { time, fairness, objective } = conditions.scenario;
  // A window says nothing about the periods beyond it, and the cargo of pins is chosen before the solver starts.
  if (endPeriod < time.periods || future.dispatches.some(({ pinned }) => pinned)) return false;
  // The solver then looked for the plan that misses the goals least, and not for the best score.
  if (flags.some(({ kind }) => kind === 'goal-missed')) return false;
  // Fairness weighs shortage anew. That only makes no difference where there is none, and nothing is traded for it.
  return !fairness || (objective?.method !== 'weighted' && !measures.lateness && !measures.unmet);
}

/** Joins a problem's past to a future, and has the checker price the whole. Throws if it breaks a rule. */
export function checkedPlan(
  problem: Problem,
  future: Schedule,
  { status, solver, seconds, gap, gaps, ranges }: Proof,
): Plan {
  const { conditions, past, firstPeriod, terms } = problem;
  const schedule = joined(past, future);
  const { faults, measures, indicators, flags, ...scored } = checkPlan(
    conditions,
    { ...schedule, goals: ranges?.goals },
    {
      nextPeriod: firstPeriod,
      terms,
      now: problem.now,
      published: problem.previous.dispatches,
    },
  );
  if (faults.length)
    throw new Error(`the planner made a plan that breaks the rules:\n${faults.slice(0, 10).join('\n')}`);
  if (ranges?.proven === false) {
    const message = 'the payoff table is not proven, so best and worst are those of the plans found so far';
    flags.push({ kind: 'ranges-unproven', at: formatTime(Date.parse(conditions.scenario.time.start)), message });
  }
  return {
    status,
    measures,
    ...scored,
    bound: gap === null ? null : boundOf(scored, gap, conditions.scenario.objective),
    ...boundsOf(measures, gaps, conditions.scenario.objective),
    seconds,
    solver,
    indicators,
    flags: withNotes(flags, problem.notes),
    ...schedule,
    ...(conditions.opening && { settled: settledSummaryOf(conditions.opening) }),
  };
}

/** Under an order: a bound for each of its measures. */
function boundsOf(measures: Measures, gaps: number[] | undefined, objective?: Objective): Pick<Plan, 'bounds'> {
  const order = objective ? objective.method === 'lexicographic' && objective.order : DEFAULT_ORDER;
  if (!order || gaps?.length !== order.length) return {};
  return {
    bounds: Object.fromEntries(order.map((name, stage) => [name, tidy(Math.max(0, measures[name] - gaps[stage]))])),
  };
}

const tidy = (figure: number) => Number(figure.toPrecision(13));

/** A satisfaction is maximised, so its bound lies above it. */
function boundOf({ score, goals = [] }: Pick<Plan, 'score' | 'goals'>, gap: number, objective?: Objective): number {
  const most = objective?.method === 'max-min' ? 1 : objective?.method === 'additive' ? goals.length : undefined;
  return tidy(most === undefined ? Math.max(0, score - gap) : Math.min(most, score + gap));
}
