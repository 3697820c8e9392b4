import { Command } from 'commander';
import { Calendar, checkPlan, type LifelineEvent, MEASURES, type Plan } from '#domain';
import { foldNews, periodsBy } from '#operation';
import { answerOf } from '../answer.js';
import { readEventsFile, readPlanFile, readScenarioFile } from '../files.js';
import { jsonFlag } from '../options.js';
import { measureLines, shortened } from '../summary.js';
import { print, printable } from '../terminal.js';

interface CheckFlags {
  events?: string;
  json?: boolean;
}

export function checkCommand(): Command {
  return new Command('check')
    .description('check and price a plan without a solver; exit 1 if it breaks a rule')
    .argument('<scenario>', 'a scenario file')
    .argument('<plan>', 'a plan file')
    .option('--events <file>', "the events behind a replay's outcome or a live plan")
    .addOption(jsonFlag())
    .action(check);
}

async function check(scenarioPath: string, planPath: string, flags: CheckFlags): Promise<void> {
  const scenario = await readScenarioFile(scenarioPath);
  const plan = await readPlanFile(planPath);
  const events = flags.events === undefined ? [] : await readEventsFile(flags.events, scenario);
  const heeded = events.filter((event) => !cameTooSoon(event, plan));
  const conditions = foldNews(scenario, heeded, {}, periodsBy(scenario, heeded, plan.at ?? scenario.time.start));
  // Without its events, nothing in a plan is excused as having already happened.
  const passed = plan.versions ? conditions.scenario.time.periods : new Calendar(scenario.time).roundUp(plan.at);
  const verdict = checkPlan(
    conditions,
    plan,
    // Only a first plan shows that none of its dispatches had been published before.
    { nextPeriod: events.length ? passed : 0, published: (plan.version ?? plan.versions) ? plan.dispatches : [] },
  );
  const { faults, measures } = verdict;
  const warnings = MEASURES.flatMap((name) => {
    const stated = plan.measures?.[name] ?? measures[name];
    return Math.abs(stated - measures[name]) > 0.01 + 1e-6 * stated
      ? [`the plan states ${name} ${stated}, but it is ${measures[name]}`]
      : [];
  });
  print(flags.json, { valid: !faults.length, ...verdict, warnings }, () => [
    faults.length
      ? `The plan breaks the rules in ${faults.length === 1 ? 'one way' : `${faults.length} ways`}:`
      : printable(`The plan keeps every rule. ${answerOf(conditions.scenario, plan, measures.cost)}`),
    ...shortened(faults.map((fault) => `  ${printable(fault)}`)),
    '',
    ...measureLines(conditions.scenario, verdict),
    ...warnings.map((warning) => `warning: ${warning}`),
  ]);
  if (faults.length) process.exitCode = 1;
}

/** Whether the plan says that an order or a report had no effect, and its dispatch had indeed not left by then. */
function cameTooSoon(
  { data, time }: LifelineEvent,
  plan: Pick<Plan, 'dispatches'> & Partial<Pick<Plan, 'flags'>>,
): boolean {
  const [id, stated] = [data && 'dispatch' in data ? data.dispatch : undefined, Date.parse(time)];
  const isNoted = plan.flags?.some(
    ({ kind, dispatch, at }) => kind === 'not-applied' && dispatch === id && Date.parse(at) === stated,
  );
  return !!isNoted && plan.dispatches.some((dispatch) => dispatch.id === id && Date.parse(dispatch.depart) > stated);
}
