import { Argument, Command } from 'commander';
import { InputError } from '#domain';
import {
  checkEvents,
  type Exportable,
  jsonSchemaOf,
  kindOf,
  loadDocument,
  loadEvents,
  SCHEMA_NAMES,
  type SchemaName,
  starterWorkbook,
} from '#formats';
import { readFiles, readScenarioFile } from '../files.js';
import { jsonFlag } from '../options.js';
import { save, writeDocument, writing } from '../output.js';
import { print, printable } from '../terminal.js';

export function convertCommands(): Command[] {
  return [
    new Command('init')
      .description('write a small, commented workbook that plans as it stands')
      .argument('[workbook]', 'where to write it', 'scenario.xlsx')
      .addOption(jsonFlag())
      .action(init),
    new Command('convert')
      .description('turn a scenario, study, plan or events from JSON, a workbook or CSV files into another of these')
      .argument('<in>', 'a JSON file, an .xlsx workbook, or a folder of CSV files')
      .argument(
        '<out>',
        'a name that ends in .json, .jsonl, .xlsx, .csv or .geojson; any other is a folder of CSV files',
      )
      .option('--scenario <file>', 'the scenario that the plan or the events belong to')
      .addOption(jsonFlag())
      .action(convert),
    new Command('schema')
      .description('print a JSON Schema, with which an editor completes and checks a file')
      .addArgument(new Argument('<name>').choices(SCHEMA_NAMES))
      .action((name: SchemaName) => console.log(JSON.stringify(jsonSchemaOf(name), null, 2))),
  ];
}

async function init(path: string, { json }: { json?: boolean }): Promise<void> {
  if (!/\.xlsx$/i.test(path))
    throw InputError.at(path, 'must end in .xlsx; `lifeline convert` makes JSON or CSV of it');
  await writing(path, async () => save(path, await starterWorkbook(), 'wx'));
  print(json, { kind: 'scenario', path }, () => [printable(`Wrote ${path}. Try: lifeline plan ${path}`)]);
}

async function convert(from: string, to: string, flags: { scenario?: string; json?: boolean }): Promise<void> {
  const scenario = flags.scenario === undefined ? undefined : await readScenarioFile(flags.scenario);
  const document = await readFiles(from, async (files, reading): Promise<Exportable> => {
    const kind = await kindOf(files, reading);
    if (kind !== 'events') return { kind, value: (await loadDocument(kind, files, reading)).written, scenario };
    const draft = await loadEvents(files, reading, scenario);
    checkEvents(draft, scenario);
    return { kind, value: draft.value };
  });
  await writeDocument(to, document);
  print(flags.json, { kind: document.kind, path: to }, () => [printable(`Wrote the ${document.kind} to ${to}`)]);
}
