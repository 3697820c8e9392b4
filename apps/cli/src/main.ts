import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError } from '#domain';
import { checkCommand } from './commands/check.js';
import { designCommands } from './commands/design/index.js';
import { explainCommands } from './commands/explain.js';
import { exportModelCommands } from './commands/export-model.js';
import { planCommand } from './commands/plan.js';
import { replayCommand } from './commands/replay.js';
import { serveCommand } from './commands/serve.js';
import { printable } from './terminal.js';

const BAD_INPUT = 2;
const MOST_ISSUES_SHOWN = 50;

const { version, description } = createRequire(import.meta.url)('#package') as { version: string; description: string };
const program = new Command('lifeline').description(description).version(version).exitOverride();
for (const command of [
  planCommand(),
  checkCommand(),
  replayCommand(),
  ...explainCommands(),
  ...exportModelCommands(),
  ...designCommands(),
  serveCommand(),
])
  program.addCommand(command.exitOverride());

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
  if (issues.length > MOST_ISSUES_SHOWN) console.error(`and ${issues.length - MOST_ISSUES_SHOWN} more`);
  return BAD_INPUT;
}
