import { type Conditions, issueNumber, type Plan, type Schedule } from '#domain';
import type { StopRule } from '#optimize';
import { type PricedPlan, pricePlan } from '../priced-plan.js';
import type { Problem } from '../problem.js';
import { stagesOf, weigh } from '../objective/ranking.js';
import type { Report } from '../report.js';
import { repair, solve } from '../solve.js';

const REPAIR_EFFORT = 0.1;

/** The problem under other conditions, from a start that it is free to change. */
function varied(problem: Problem, conditions: Conditions, previous: Problem['previous']): Problem {
  const issuedIds = previous.dispatches.reduce(
    (most, { id }) => Math.max(most, issueNumber(id) ?? 0),
    problem.issuedIds,
  );
  return {
    ...problem,
    issuedIds,
    conditions: { ...conditions, scenario: { ...conditions.scenario, stability: { pricePerChange: 0 } } },
    previous,
  };
}

export async function solved(
  problem: Problem,
  conditions: Conditions,
  start: Problem['previous'],
  stop: StopRule,
): Promise<PricedPlan> {
  const trial = varied(problem, conditions, start);
  const reports: Report[] = [];
  await solve({ problem: trial, stop, seed: 1 }, (solution) => (reports[0] = solution));
  return pricePlan(trial, reports[0], Date.now());
}

export function repaired(problem: Problem, conditions: Conditions, start: Problem['previous']): PricedPlan {
  const trial = varied(problem, conditions, start);
  return pricePlan(trial, repair(trial, { effort: REPAIR_EFFORT }), Date.now());
}

/** The better plan by the scenario's objective; the first where they are as good. */
export function better<Priced extends { plan: Plan }>({ conditions }: Problem, first: Priced, second: Priced): Priced {
  const differences = stagesOf(conditions.scenario.objective).map(
    (stage) => weigh(stage, second.plan.measures) - weigh(stage, first.plan.measures),
  );
  return (differences.find((difference) => Math.abs(difference) > 1e-6) ?? 0) < 0 ? second : first;
}

/** The part of a plan that is still to happen. */
export function futureOf({ past }: Problem, { dispatches, deliveries, served }: Schedule): Schedule {
  return {
    dispatches: dispatches.slice(past.dispatches.length),
    deliveries: deliveries.slice(past.deliveries.length),
    served: served.slice(past.served.length),
  };
}
