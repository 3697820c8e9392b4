import { Command, InvalidArgumentError, Option } from 'commander';
import { type Measure, MEASURES, type Measures } from '#domain';
import { exportModel } from '#planning';
import { readScenarioFile } from '../files.js';
import { save, writing } from '../output.js';

export function exportModelCommands(): Command[] {
  const command = new Command('export-model')
    .description("write a scenario's MILP as an MPS file, for another solver")
    .argument('<scenario>', 'a JSON file, a workbook, or a folder of CSV files')
    .argument('<out>', 'the file to write, ending in .mps', mpsPath)
    .addOption(
      new Option('--minimise <measure>', "instead of the objective's weighted sum or first measure").choices(MEASURES),
    )
    .option(
      '--at-most <measure=value>',
      'add a limit, such as the optimum of an earlier measure; may be repeated',
      addLimit,
    )
    .action(async (path: string, out: string, flags: { minimise?: Measure; atMost?: Partial<Measures> }) => {
      const scenario = await readScenarioFile(path);
      await writing(out, async () => save(out, await exportModel(scenario, flags)));
    });
  return [command];
}

/** The ending also keeps a slip in the order of the arguments from overwriting a scenario. */
function mpsPath(path: string): string {
  if (!/\.mps$/i.test(path)) throw new InvalidArgumentError('It must end in .mps.');
  return path;
}

function addLimit(text: string, limits: Partial<Measures> = {}): Partial<Measures> {
  const [, name, value] = /^(\w+)=(.+)$/.exec(text) ?? [];
  if (!MEASURES.some((measure) => measure === name) || !(Number(value) >= 0))
    throw new InvalidArgumentError(`It must be one of ${MEASURES.join(', ')}, then =, then a number of 0 or more.`);
  return { ...limits, [name]: Number(value) };
}
