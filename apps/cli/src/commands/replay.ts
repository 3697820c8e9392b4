import { Command, Option } from 'commander';
import { InputError, type Outcome, POLICIES, type Policy, type Scenario, type VersionSummary } from '#domain';
import { foldNews, replayAsHeard, type HeardEvent, heardInOrder } from '#operation';
import { expectPlannable } from '#planning';
import { readEventsFile, readScenarioFile } from '../files.js';
import { planOptions, type SolveFlags, withPlanner, withSolveFlags } from '../options.js';
import { outFlag, writeDocument } from '../output.js';
import { planLines } from '../summary.js';
import { print, printable } from '../terminal.js';
import { type SourceFlags, sourceOf, withSource } from './what-if/source-flags.js';

type ReplayFlags = SolveFlags & SourceFlags & { out?: string; policy: Policy | 'recorded' };

// Loaded when needed, so that a replay of files starts fast.
const recordings = () => import('./what-if/recordings.js');

export function replayCommand(): Command {
  const policies = [...POLICIES, 'recorded'];
  const command = withSource(new Command('replay'))
    .description('live through a file of events or a stored operation, and print what happened')
    .addOption(outFlag())
    .addOption(new Option('--policy <name>', 'how to react to news').choices(policies).default('replan'));
  return withSolveFlags(command, { seconds: 2, meaning: 'stop each re-plan after this long' }).action(replay);
}

async function replay(scenarioPath: string | undefined, eventsPath: string | undefined, flags: ReplayFlags) {
  const { policy } = flags;
  sourceOf(scenarioPath, eventsPath, flags);
  if (scenarioPath === undefined && policy === 'recorded') {
    const { scenario, outcome } = await (await recordings()).playedBack(flags);
    return show(scenario, outcome, flags);
  }
  if (policy === 'recorded') throw InputError.at('--policy', 'recorded needs --operation or --archive');
  return withPlanner(async (planner) => {
    const { scenario, tidings } =
      scenarioPath === undefined ? await (await recordings()).heardAgain(flags) : await read(scenarioPath, eventsPath);
    const plannerSetup = { planner, options: planOptions(flags) };
    const outcome = await replayAsHeard(scenario, tidings, plannerSetup, showProgress, policy);
    const events = tidings.map(({ event }) => event);
    await show(foldNews(scenario, events).scenario, outcome, flags);
  });
}

async function read(scenarioPath: string, eventsPath?: string): Promise<{ scenario: Scenario; tidings: HeardEvent[] }> {
  if (eventsPath === undefined) throw InputError.at('', "missing required argument 'events'");
  const scenario = await readScenarioFile(scenarioPath);
  expectPlannable(scenario);
  return { scenario, tidings: heardInOrder(await readEventsFile(eventsPath, scenario)) };
}

async function show(scenario: Scenario, outcome: Outcome, { json, out, policy, seed }: ReplayFlags): Promise<void> {
  const { length } = outcome.versions;
  const method = `${length} ${length === 1 ? 'version' : 'versions'} under the policy ${policy}${policy === 'recorded' ? '' : `, seed ${seed}`}`;
  print(json, outcome, () => planLines(scenario, outcome, { method }));
  if (out) await writeDocument(out, { kind: 'plan', value: outcome, scenario });
}

function showProgress({ version, at, causes, changed }: VersionSummary): void {
  const reason = causes.length ? ` after ${printable(causes.join(', '))}` : '';
  console.error(
    `version ${version} at ${at}${reason}: ${changed} ${changed === 1 ? 'dispatch' : 'dispatches'} changed`,
  );
}
