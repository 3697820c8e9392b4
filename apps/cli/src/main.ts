import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { InputError, MOST_MISTAKES, parse } from '#domain';
import { hintsSchema } from '#formats';
import { archiveCommands } from './commands/archive.js';
import { checkCommand } from './commands/check.js';
import { convertCommands } from './commands/convert.js';
import { designCommands } from './commands/design/index.js';
import { eventsCommand } from './commands/events.js';
import { exampleCommand } from './commands/example.js';
import { explainCommands } from './commands/explain.js';
import { exportModelCommands } from './commands/export-model.js';
import { operationCommand } from './commands/operation.js';
import { planCommand } from './commands/plan.js';
import { replayCommand } from './commands/replay.js';
import { reportCommand } from './commands/report.js';
import { roadCommands } from './commands/roads.js';
import { serveCommand } from './commands/serve.js';
import { tokenCommand } from './commands/token.js';
import { whatIfCommands } from './commands/what-if/index.js';
import { readFilesWith } from './files.js';
import { printable } from './terminal.js';

const BAD_INPUT = 2;
const MOST_ISSUES_SHOWN = 50;

const { version, description } = createRequire(import.meta.url)('#package') as { version: string; description: string };
const program = new Command('lifeline')
  .description(description)
  .version(version)
  .exitOverride()
  .optionsGroup('For files that leave it open:')
  .option('--encoding <name>', 'the code page of text that is not Unicode, like windows-1254')
  .addOption(new Option('--decimal-mark <mark>', 'whether 1,250 has a decimal comma').choices(['point', 'comma']))
  .addOption(new Option('--date-order <order>', 'how to read 03/04/2026').choices(['day-first', 'month-first']))
  .option('--time-zone <zone>', 'the zone of times without an offset, like Europe/Istanbul')
  .hook('preAction', (command) => readFilesWith(parse(hintsSchema, command.opts())));
for (const command of [
  planCommand(),
  checkCommand(),
  replayCommand(),
  ...whatIfCommands(),
  ...explainCommands(),
  ...exportModelCommands(),
  ...designCommands(),
  ...convertCommands(),
  exampleCommand(),
  eventsCommand(),
  ...roadCommands(),
  serveCommand(),
  reportCommand(),
  operationCommand(),
  tokenCommand(),
  ...archiveCommands(),
])
  program.addCommand(command.exitOverride().configureHelp({ showGlobalOptions: true }));

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = report(error);
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode && BAD_INPUT;
  if (!(error instanceof InputError)) {
    console.error(`lifeline: ${error instanceof Error ? error.message : String(error)}`);
    return 1;
  }
  const { issues } = error;
  for (const { field, message } of issues.slice(0, MOST_ISSUES_SHOWN))
    console.error(printable(field ? `${field}: ${message}` : message));
  const rest = issues.length - MOST_ISSUES_SHOWN;
  if (rest > 0) console.error(`and ${issues.length < MOST_MISTAKES ? '' : 'at least '}${rest} more`);
  return BAD_INPUT;
}
