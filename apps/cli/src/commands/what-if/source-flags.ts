import { type Command, Option } from 'commander';
import { InputError, type Source } from '#domain';

export interface SourceFlags {
  operation?: string;
  archive?: string;
  data: string;
}

/** What to replay: a scenario with its events, a stored operation, or an exported one. */
export function withSource(command: Command): Command {
  return command
    .argument('[scenario]', 'a scenario file')
    .argument('[events]', 'JSON lines, a workbook or a CSV file of events')
    .option('--operation <id>', 'instead, a stored operation, from DATABASE_URL or --data')
    .addOption(new Option('--archive <file>', 'instead, an exported operation').conflicts('operation'))
    .option('--data <folder>', 'where `serve` keeps its database', '.lifeline');
}

export function sourceOf(scenario: string | undefined, events: string | undefined, flags: SourceFlags): Source {
  const { operation, archive } = flags;
  if ((scenario === undefined) === ((operation ?? archive) === undefined))
    throw InputError.at('', 'name either a scenario file, or --operation, or --archive');
  return { scenario, events, operation, archive };
}
