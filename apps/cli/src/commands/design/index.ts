import { Command, Option } from 'commander';
import { STUDY_SECONDS } from '#domain';
import { between, jsonFlag, MOST_SECONDS, wholeUpTo, withTradeOffFlags } from '../../options.js';
import { outFlag } from '../../output.js';
import type { DesignFlags } from './design.js';
import type { RankFlags } from './rank.js';
import type { ToScenarioFlags } from './to-scenario.js';

const STUDY = 'a study: JSON, a workbook or a folder of CSV files';

// The actions are loaded when they run, so that the other commands start fast.
export function designCommands(): Command[] {
  return [designCommand(), rankCommand(), toScenarioCommand()];
}

function designCommand(): Command {
  const sweep = new Option(
    '--sweep <figure=values>',
    'solve for each value, as in links.costPerVehicle=100,150,x2 or only=road,all',
  )
    .argParser((text, earlier: string[] = []) => [...earlier, text])
    .conflicts(['front', 'payoff']);
  const command = new Command('design')
    .description('solve a design study: which terminals, lanes and vehicles to use')
    .argument('<study>', STUDY)
    .option(
      '--time-limit <seconds>',
      'return by then; in a sweep, for each run',
      between(0.001, MOST_SECONDS),
      STUDY_SECONDS,
    )
    .option('--seed <n>', "the seed of the solver's random choices", wholeUpTo(2 ** 31 - 1), 1);
  return withTradeOffFlags(command)
    .addOption(sweep)
    .option('--html <file>', 'also write a report with a map, which needs no other file and no network')
    .addOption(jsonFlag())
    .action(async (path: string, flags: DesignFlags) => (await import('./design.js')).design(path, flags));
}

function rankCommand(): Command {
  return new Command('rank')
    .description('turn pairwise judgements into priorities (AHP and ANP)')
    .argument('<judgements>', 'a JSON file of judgements')
    .option('--study <study>', "set this study's mode preferences to the priorities; needs --out")
    .option(
      '--shortlist <n>',
      "instead, keep only the best n of the study's ranked candidate nodes",
      between(1, 200, 'whole '),
    )
    .addOption(describe(outFlag(), 'where to write the changed study: .json, .xlsx or a folder'))
    .addOption(jsonFlag())
    .action(async (path: string, flags: RankFlags) => (await import('./rank.js')).rankFile(path, flags));
}

function toScenarioCommand(): Command {
  return new Command('to-scenario')
    .description("turn a solved study into a scenario's nodes and links")
    .argument('<study>', STUDY)
    .argument('<result>', 'what `lifeline design --json` printed for it')
    .option('--into <scenario>', 'put them into this scenario, and give the whole of it')
    .option('--spare-links', 'also keep the unused links between the chosen nodes, to fall back on')
    .addOption(describe(outFlag(), 'write the scenario to .json, .xlsx or a folder; needs --into'))
    .addOption(jsonFlag())
    .action(async (study: string, result: string, flags: ToScenarioFlags) =>
      (await import('./to-scenario.js')).toScenario(study, result, flags),
    );
}

const describe = (option: Option, description: string) => Object.assign(option, { description });
