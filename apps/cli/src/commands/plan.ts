import { Command, Option } from 'commander';
import { withOccurrences } from '#domain';
import { expectPlannable, improvedBy, type Planner, tradeOffsOf } from '#planning';
import { readScenarioFile } from '../files.js';
import { planOptions, type SolveFlags, withPlanner, withSolveFlags, withTradeOffFlags } from '../options.js';
import { outFlag, writeDocument } from '../output.js';
import { planLines } from '../summary.js';
import { print } from '../terminal.js';
import { type PlanTradeOffFlags, requestOf, tradeOffLines } from '../trade-offs.js';
import { planScenario } from '#operation';

type PlanFlags = SolveFlags & PlanTradeOffFlags & { out?: string };

// The command may take 1.5 s beyond its limit. Start-up gets this much of that, and the rest is for finishing.
const START_UP_SECONDS = 0.6;

export function planCommand(): Command {
  const command = new Command('plan')
    .description('make one plan over the whole horizon')
    .argument('<scenario>', 'a JSON file, a workbook, or a folder of CSV files')
    .addOption(outFlag());
  return withTradeOffFlags(withSolveFlags(command, { seconds: 25, meaning: 'stop searching after this long' }))
    .addOption(
      new Option('--hold <measures>', 'keep these at their least along the front, such as unmet').implies({
        front: true,
      }),
    )
    .action((path: string, flags: PlanFlags) => withPlanner((planner) => planFile(planner, path, flags)));
}

async function planFile(planner: Planner, path: string, flags: PlanFlags): Promise<void> {
  // The threads start while the file is read. Should that fail, the wait below says so.
  planner.warmUp().catch(() => undefined);
  const scenario = withOccurrences(await readScenarioFile(path));
  expectPlannable(scenario);
  const request = requestOf(scenario, flags);
  await planner.warmUp();
  const seconds = Math.max(0.05, flags.timeLimit - Math.max(0, process.uptime() - START_UP_SECONDS));
  if (process.stderr.isTTY && !flags.effort) console.error(`Planning for up to ${flags.timeLimit} s…`);
  const options = { ...planOptions(flags), seconds };
  const [{ plan }, found = {}] = await Promise.all([
    planScenario(scenario, planner, options),
    request && tradeOffsOf({ scenario, ...request }, options),
  ]);
  for (const { kind, message } of plan.flags) if (kind === 'cut-short') console.error(`warning: ${message}`);
  const tradeOffs = improvedBy(found, plan);
  for (const part of ['payoff', 'front'] as const)
    if (request?.[part] && !tradeOffs[part])
      console.error(`warning: --${part} has no result, as time ran out; allow more`);
  print(flags.json, { ...plan, ...tradeOffs }, () =>
    planLines(scenario, plan, { more: tradeOffLines(tradeOffs), method: `seed ${flags.seed}` }),
  );
  if (flags.out) await writeDocument(flags.out, { kind: 'plan', value: plan, scenario });
}
