import { Calendar, type Scenario } from '#domain';
import { type PlanOptions, type PricedPlan, type Problem, republished, wholeHorizon } from '#planning';
import { nextStart, openOperation, type Operation, problemOf } from '../operation.js';
import { Candidates, type Solvers } from './candidates.js';
import { forecastsOf, onsetsOf } from './forecast.js';
import { isExposed, simulated, startingFrom } from './simulation.js';
import { withThreatFlags } from './threat-flags.js';

// Of the time limit, for the plan that ignores the threats.
const PLAIN_SHARE = 0.35;

/** One plan over a scenario's whole horizon, with precautions against its threats. */
export function planScenario(scenario: Scenario, planner: Solvers, options: PlanOptions): Promise<PricedPlan> {
  const problem = wholeHorizon(scenario);
  if (!scenario.threats?.length) return planner.plan(problem, options);
  const operation = simulated(openOperation(scenario));
  return planAhead(operation, problemOf(operation), planner, options);
}

/**
 * Solves an operation's problem. Where the plan relies on links that may close, it is compared with precautions against
 * the likelier and the less likely threats, and the one that does best over the outcomes is taken.
 */
export async function planAhead(
  operation: Operation,
  problem: Problem,
  planner: Solvers,
  options: PlanOptions,
): Promise<PricedPlan> {
  const began = Date.now();
  const { threats = [], scenario } = operation.conditions;
  const end = new Calendar(scenario.time).startOf(scenario.time.periods);
  const forecasts = forecastsOf(threats, Math.max(operation.progress.clock, nextStart(operation)), end);
  if (!forecasts.length) return withThreatFlags(operation, await planner.plan(problem, options));

  const plain = await planner.plan(problem, { ...options, seconds: PLAIN_SHARE * options.seconds });
  const dispatches = [...plain.future.dispatches, ...(plain.outlook?.dispatches ?? [])];
  const isQuickRepair = options.repairFirst && plain.proof.solver.path === 'repair';
  if (isQuickRepair || !isExposed(operation, dispatches, onsetsOf(forecasts, 0)))
    return withThreatFlags(operation, plain);

  const deadline = options.effort === undefined ? began + 1000 * options.seconds : Infinity;
  const choice = await new Candidates(simulated(operation), forecasts, planner, options, deadline).choose(plain);
  const chosen = choice.precaution ? publishable(problem, choice.precaution, plain, planner) : plain;
  const seconds = (Date.now() - began) / 1000;
  const timed = { ...chosen, plan: { ...chosen.plan, seconds }, proof: { ...chosen.proof, seconds } };
  return withThreatFlags(operation, timed, { ...choice, plain, forecasts });
}

/** A plan of the simulation, cut to the window and under the names that people have been told. */
function publishable(problem: Problem, whole: PricedPlan, plain: PricedPlan, planner: Solvers): PricedPlan {
  const { objective } = problem.conditions.scenario;
  const cut = planner.repair(startingFrom(problem, whole));
  // A bound on a weighted sum holds for every plan. Those of an order hold only among plans as good as the plain one.
  const { bound } = plain.plan;
  const gap = objective?.method === 'weighted' && bound !== null ? Math.max(0, cut.plan.score - bound) : null;
  const solver = { path: 'search', stopped: 'stalled' } as const;
  return republished(problem, cut, { status: 'feasible', solver, seconds: 0, gap, ranges: plain.proof.ranges });
}
