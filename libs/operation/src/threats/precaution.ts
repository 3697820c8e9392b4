import { HOUR_MS, type Schedule } from '#domain';
import type { PricedPlan, Problem } from '#planning';
import { advance } from '../advance.js';
import { adopt, nextStart, type Operation, problemOf } from '../operation.js';
import { clusters, type Onset } from './forecast.js';
import { startingFrom, withClosures } from './simulation.js';

const MOST_STAGES = 2;
const LEAST_STAGE_MS = 24 * HOUR_MS;

export interface Solver {
  /** `share` is of the time that the whole precaution may take. */
  plan(problem: Problem, share: number): Promise<PricedPlan>;
  repair(problem: Problem): PricedPlan;
}

/**
 * Acts as if some threats were sure to come true, until their time; and from then on as if they had not. So cargo moves
 * while it can, but no need is given up and no dear way round is booked for a road that may well stay open.
 */
export async function precautionAgainst(
  start: Operation,
  onsets: readonly Onset[],
  solver: Solver,
): Promise<PricedPlan> {
  const stages = clusters(onsets, ({ at }) => at, MOST_STAGES, LEAST_STAGE_MS);
  const isPublished = start.progress.future.dispatches.length > 0;
  const parts: Schedule[] = [];
  let operation = start;
  for (let stage = 0; nextStart(operation) < Infinity; stage++) {
    const problem = problemOf(operation);
    const feared = stages.slice(stage).flat();
    // What is under way goes on as it is: only a real closure turns it back.
    const { conditions } = withClosures(operation, feared, 'continue');
    const assumed = { ...problem, conditions: isPublished ? conditions : freeToChange(conditions) };
    const solved = await solver.plan(assumed, stage ? 0.4 / stages.length : 0.6);
    const valid = feared.length ? solver.repair(startingFrom(problem, solved)) : solved;
    const until = stages.at(stage)?.at(-1)?.at ?? Infinity;
    parts.push(before(until, valid.future));
    operation = adopt(operation, problem, valid);
    if (until === Infinity) break;
    operation = advance(operation, until);
  }
  const future = {
    dispatches: parts.flatMap(({ dispatches }) => dispatches),
    deliveries: parts.flatMap(({ deliveries }) => deliveries),
    served: parts.flatMap(({ served }) => served),
  };
  return solver.repair(startingFrom(problemOf(start), { future, issuedIds: operation.progress.issuedIds }));
}

/** Nobody has been told of the earlier stage's plan. */
function freeToChange(conditions: Problem['conditions']): Problem['conditions'] {
  return { ...conditions, scenario: { ...conditions.scenario, stability: { pricePerChange: 0 } } };
}

function before(time: number, { dispatches, deliveries, served }: Schedule): Schedule {
  const isBefore = ({ at }: { at: string }) => Date.parse(at) < time;
  return {
    dispatches: dispatches.filter(({ depart }) => isBefore({ at: depart })),
    deliveries: deliveries.filter(isBefore),
    served: served.filter(isBefore),
  };
}
