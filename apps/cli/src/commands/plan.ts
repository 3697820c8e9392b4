import { Command } from 'commander';
import { wholeHorizon } from '#planning';
import { readScenarioFile } from '../files.js';
import { planOptions, type SolveFlags, withPlanner, withSolveFlags } from '../options.js';
import { outFlag, writeDocument } from '../output.js';
import { planLines } from '../summary.js';
import { print } from '../terminal.js';

// The command may take 1.5 s beyond its limit. Start-up gets this much of that, and the rest is for finishing.
const START_UP_SECONDS = 0.6;

export function planCommand(): Command {
  const command = new Command('plan')
    .description('make one plan over the whole horizon')
    .argument('<scenario>', 'a JSON file, a workbook, or a folder of CSV files')
    .addOption(outFlag());
  return withSolveFlags(command, { seconds: 25, meaning: 'stop searching after this long' }).action(
    (path: string, flags: SolveFlags & { out?: string }) =>
      withPlanner(async (planner) => {
        const scenario = await readScenarioFile(path);
        await planner.warmUp();
        const seconds = Math.max(0.05, flags.timeLimit - Math.max(0, process.uptime() - START_UP_SECONDS));
        if (process.stderr.isTTY && !flags.effort) console.error(`Planning for up to ${flags.timeLimit} s…`);
        const { plan } = await planner.plan(wholeHorizon(scenario), { ...planOptions(flags), seconds });
        print(flags.json, plan, () => planLines(scenario, plan));
        if (flags.out) await writeDocument(flags.out, { kind: 'plan', value: plan, scenario });
      }),
  );
}
