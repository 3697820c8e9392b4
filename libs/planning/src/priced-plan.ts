import { checkPlan, type Flag, type Plan, type Schedule } from '#domain';
import { nameDispatches } from './output/manifests.js';
import { notesOn, withNotes } from './output/notes.js';
import type { Problem } from './problem.js';
import type { Solution } from './solve.js';

export interface PricedPlan {
  /** The whole operation: the problem's past, then `future`. */
  plan: Plan;
  future: Schedule;
  proof: Proof;
  issuedIds: number;
  notes: Flag[];
}

/** What a solver says of its plan. */
export type Proof = Pick<Plan, 'status' | 'solver' | 'seconds'> & {
  /** How far the score can be above the best there is; null where nothing is proven. */
  gap: number | null;
};

export function pricePlan(problem: Problem, { draft, solver, gap }: Solution, began: number): PricedPlan {
  const { dispatches, issuedIds } = nameDispatches(problem, draft.departures);
  const future = { dispatches, deliveries: draft.deliveries, served: draft.served };
  const notes = notesOn(problem, draft.brokenPins);
  const seconds = (Date.now() - began) / 1000;
  const plan = checkedPlan({ ...problem, notes }, future, { status: 'feasible', solver, gap, seconds });
  const carriesOver = isProofOfScore(problem, plan, future);
  const status = carriesOver && solver.stopped === 'proven' ? 'optimal' : 'feasible';
  const proof = { status, solver, gap: carriesOver ? gap : null, seconds } as const;
  return { plan: { ...plan, status, bound: carriesOver ? plan.bound : null }, future, proof, issuedIds, notes };
}

/** Whether what the solver proved of its own model also holds for the plan's score. */
function isProofOfScore({ conditions, endPeriod }: Problem, { measures }: Plan, future: Schedule): boolean {
  const { time, fairness, objective } = conditions.scenario;
  // A window says nothing about the periods beyond it, and the cargo of pins is chosen before the solver starts.
  if (endPeriod < time.periods || future.dispatches.some(({ pinned }) => pinned)) return false;
  // Fairness weighs shortage anew. That only makes no difference where there is none, and nothing is traded for it.
  return !fairness || (objective?.method !== 'weighted' && !measures.lateness && !measures.unmet);
}

/** Joins a problem's past to a future, and has the checker price the whole. Throws if it breaks a rule. */
export function checkedPlan(problem: Problem, future: Schedule, { status, solver, seconds, gap }: Proof): Plan {
  const { conditions, past, firstPeriod, terms } = problem;
  const schedule = {
    dispatches: [...past.dispatches, ...future.dispatches],
    deliveries: [...past.deliveries, ...future.deliveries],
    served: [...past.served, ...future.served],
  };
  const { faults, measures, score, indicators, flags } = checkPlan(conditions, schedule, {
    nextPeriod: firstPeriod,
    terms,
  });
  if (faults.length)
    throw new Error(`the planner made a plan that breaks the rules:\n${faults.slice(0, 10).join('\n')}`);
  const bound = gap === null ? null : Math.max(0, Number((score - gap).toPrecision(13)));
  return {
    status,
    measures,
    score,
    bound,
    seconds,
    solver,
    indicators,
    flags: withNotes(flags, problem.notes),
    ...schedule,
  };
}
