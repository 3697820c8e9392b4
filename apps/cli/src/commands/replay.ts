import { Command, Option } from 'commander';
import { POLICIES, type Policy, type VersionSummary } from '#domain';
import { foldNews, replay } from '#operation';
import { readEventsFile, readScenarioFile } from '../files.js';
import { planOptions, type SolveFlags, withPlanner, withSolveFlags } from '../options.js';
import { outFlag, writeDocument } from '../output.js';
import { planLines } from '../summary.js';
import { print, printable } from '../terminal.js';

export function replayCommand(): Command {
  const command = new Command('replay')
    .description('live through a file of events and print what happened; needs no database or broker')
    .argument('<scenario>', 'a scenario file')
    .argument('<events>', 'JSON lines, a workbook or a CSV file of events')
    .addOption(outFlag())
    .addOption(new Option('--policy <name>', 'how to react to news').choices(POLICIES).default('replan'));
  return withSolveFlags(command, { seconds: 2, meaning: 'stop each re-plan after this long' }).action(
    (scenarioPath: string, eventsPath: string, flags: SolveFlags & { out?: string; policy: Policy }) =>
      withPlanner(async (planner) => {
        const scenario = await readScenarioFile(scenarioPath);
        const events = await readEventsFile(eventsPath, scenario);
        const outcome = await replay(
          scenario,
          events,
          { planner, options: planOptions(flags) },
          showProgress,
          flags.policy,
        );
        print(flags.json, outcome, () => planLines(scenario, outcome));
        if (flags.out)
          await writeDocument(flags.out, {
            kind: 'plan',
            value: outcome,
            scenario: foldNews(scenario, events).scenario,
          });
      }),
  );
}

function showProgress({ version, at, causes, changed }: VersionSummary): void {
  const reason = causes.length ? ` after ${printable(causes.join(', '))}` : '';
  console.error(
    `version ${version} at ${at}${reason}: ${changed} ${changed === 1 ? 'dispatch' : 'dispatches'} changed`,
  );
}
