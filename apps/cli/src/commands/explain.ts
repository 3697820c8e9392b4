import { Command } from 'commander';
import {
  checkPlan,
  initialConditions,
  InputError,
  inTimeOrder,
  type LifelineEvent,
  placeNames,
  type Scenario,
} from '#domain';
import { caseOf, type PlannerSetup, openOperation, stepByEvents } from '#operation';
import { type Case, checkedPlan, expectPlannable, Explainer, wholeHorizon } from '#planning';
import { answerOf } from '../answer.js';
import { explanationLines } from '../explanation.js';
import { readEventsFile, readPlanFile, readScenarioFile } from '../files.js';
import { planOptions, type SolveFlags, withPlanner, withSolveFlags } from '../options.js';
import { print, printable } from '../terminal.js';

export function explainCommands(): Command[] {
  const command = new Command('explain')
    .description('say why demands are late or unmet, what would help most, and what fairness costs')
    .argument('<scenario>', 'a scenario file')
    .argument('[plan]', 'a plan of it; by default one is made')
    .option('--events <file>', 'live through these events first, and explain the plan in force after the last');
  return [withSolveFlags(command, { seconds: 5, meaning: 'stop each plan after this long' }).action(explain)];
}

async function explain(
  scenarioPath: string,
  planPath: string | undefined,
  flags: SolveFlags & { events?: string },
): Promise<void> {
  if (planPath !== undefined && flags.events !== undefined)
    throw InputError.at('--events', 'cannot be used with a plan file, because the plan is made from the events');
  const scenario = await readScenarioFile(scenarioPath);
  if (planPath === undefined) expectPlannable(scenario);
  const events = flags.events === undefined ? [] : await readEventsFile(flags.events, scenario);
  const explainer = new Explainer();
  await withPlanner(async (planner) => {
    const subject =
      planPath === undefined
        ? await caseAfter(scenario, events, { planner, options: planOptions(flags) })
        : await caseOfFile(scenario, planPath);
    const explanation = await explainer.explain(subject).finally(() => explainer.close());
    const { measures, score } = subject.plan;
    const stated = subject.problem.conditions.scenario;
    const worst = explanation.shortages.at(0);
    const cause = worst?.reasons.length
      ? ` The worst is at ${placeNames(stated)(worst.node)}. ${worst.reasons[0].text}`
      : '';
    print(flags.json, { measures, score, ...explanation }, () => [
      printable(answerOf(stated, subject.plan, measures.cost) + cause),
      ...explanationLines(stated, explanation),
      ...(planPath === undefined ? ['', `Method: a new plan, seed ${flags.seed}.`] : []),
    ]);
  });
}

async function caseAfter(scenario: Scenario, events: LifelineEvent[], plannerSetup: PlannerSetup): Promise<Case> {
  let { operation } = await stepByEvents(openOperation(scenario), [], plannerSetup);
  for (let pending = inTimeOrder(events); pending.length;) {
    const step = await stepByEvents(operation, pending, plannerSetup);
    [operation, pending] = [step.operation, pending.slice(step.taken.length)];
  }
  return caseOf(operation);
}

async function caseOfFile(scenario: Scenario, path: string): Promise<Case> {
  const plan = await readPlanFile(path);
  const [fault] = checkPlan(initialConditions(scenario), plan).faults;
  if (fault) throw InputError.at(path, `breaks the rules, which "lifeline check" lists: ${fault}`);
  const problem = wholeHorizon(scenario);
  const solver = plan.solver ?? { path: 'repair', stopped: 'stalled' };
  const ranges = plan.goals && { goals: plan.goals, proven: true };
  return { problem, plan: checkedPlan(problem, plan, { status: 'feasible', solver, seconds: 0, gap: null, ranges }) };
}
