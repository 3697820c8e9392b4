import { availableParallelism } from 'node:os';
import { Command, InvalidArgumentError, Option } from 'commander';
import { PARTS, POLICIES } from '#domain';
import { jsonFlag, wholeUpTo } from '../../options.js';
import type { CompareFlags, RunFlags, WeakPointFlags } from './ask.js';
import { withSource } from './source-flags.js';

const MOST_WORKERS = 256;

// The actions are loaded when they run, so that the other commands start fast.
const ask = () => import('./ask.js');

export function whatIfCommands(): Command[] {
  const compare = withSource(new Command('compare'))
    .description('replay a disruption under several policies or changes, and set the outcomes side by side')
    .option(
      '--policies <names>',
      `of ${POLICIES.join(', ')} and recorded (default: the four)`,
      listOf([...POLICIES, 'recorded']),
    )
    .option('--fork <version or time>', 'share the history up to there')
    .option('--change <file>', 'one more alternative: a JSON file of changes; may be repeated', collected)
    .action(async (scenario?: string, events?: string, flags = {}) =>
      (await ask()).compare(scenario, events, flags as CompareFlags),
    );
  const weakPoints = withSource(new Command('weak-points'))
    .description('rank links, hubs and roads by what losing each would cost')
    .option('--of <kinds>', `of ${PARTS.join(', ')} (default: all)`, listOf(PARTS))
    .option('--after-hours <n>', 'when each is lost (default: 0, just after the first plan)', aNumber)
    .option('--repair-hours <n>', 'for how long (default: to the end)', aNumber)
    .action(async (scenario?: string, events?: string, flags = {}) =>
      (await ask()).weakPoints(scenario, events, flags as WeakPointFlags),
    );
  const whatIf = new Command('what-if')
    .description('run an experiment file: a fork, a sweep over a grid, or a Monte Carlo stress test')
    .argument('<experiment>', 'a JSON file; examples/what-if has some')
    .option('--data <folder>', 'where `serve` keeps the operations that the file names', '.lifeline')
    .action(async (path: string, flags: RunFlags) => (await ask()).whatIf(path, flags));
  return [compare, weakPoints, whatIf].map(withRunFlags);
}

function withRunFlags(command: Command): Command {
  const workers = (text: string) => wholeUpTo(MOST_WORKERS)(text) || Math.min(MOST_WORKERS, availableParallelism());
  return command
    .option('--effort <n>', 'the work for each re-plan (default: by size)', aNumber)
    .option('--seed <n>', "the seed of the solver's choices and of the draws (default: 1)", wholeUpTo(1e9))
    .option('--repeats <n>', "how many seeds show the solver's own spread (default: 3; in a sweep, 1)", aNumber)
    .addOption(
      new Option('--workers <n>', 'how many runs to make at once')
        .argParser(workers)
        .default(workers('0'), 'every core'),
    )
    .option('--html <file>', 'also write a report with charts, which needs no other file and no network')
    .option('--csv <file>', 'also write the figures as one table')
    .addOption(jsonFlag());
}

const collected = (text: string, earlier: string[] = []) => [...earlier, text];

function aNumber(text: string): number {
  if (text.trim() && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('It must be a number.');
}

function listOf(choices: readonly string[]): (text: string) => string[] {
  return (text) => {
    const names = [...new Set(text.split(',').map((name) => name.trim()))];
    if (names.every((name) => choices.includes(name))) return names;
    throw new InvalidArgumentError(`It must be one or more of ${choices.join(', ')}, with commas between.`);
  };
}
