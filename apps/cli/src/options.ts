import { type Command, InvalidArgumentError, Option } from 'commander';
import { Planner, type PlanOptions, type SolverPath } from '#planning';

export interface SolveFlags {
  timeLimit: number;
  effort?: number;
  seed: number;
  solver?: SolverPath;
  json?: boolean;
}

export const jsonFlag = () => new Option('--json', 'print one JSON document instead of a summary');

export function withSolveFlags(command: Command, timeLimit: { seconds: number; meaning: string }): Command {
  return command
    .option('--time-limit <seconds>', timeLimit.meaning, aboveZero, timeLimit.seconds)
    .addOption(
      new Option('--effort <n>', 'bound the work instead of the time, for a repeatable result; 1 is about a second')
        .argParser(aboveZero)
        .conflicts('timeLimit'),
    )
    .option('--seed <n>', "the seed of the search's random choices", wholeUpTo(2 ** 31 - 1), 1)
    .addOption(new Option('--solver <path>', 'use this path whatever the size').choices(['exact', 'search']))
    .addOption(jsonFlag());
}

export function planOptions({ timeLimit, effort, seed, solver }: SolveFlags): PlanOptions {
  return { seconds: timeLimit, effort, seed, path: solver };
}

/** Lends a planner whose threads start at once, while the files are being read. */
export async function withPlanner(use: (planner: Planner) => Promise<void>): Promise<void> {
  const planner = new Planner((error) =>
    console.error('warning: the solver failed, so an earlier valid plan is used:', error),
  );
  planner.warmUp().catch(() => undefined);
  try {
    await use(planner);
  } finally {
    await planner.close();
  }
}

function aboveZero(text: string): number {
  const value = Number(text);
  if (!(value > 0 && value < Infinity)) throw new InvalidArgumentError('It must be a number above 0.');
  return value;
}

export function wholeUpTo(most: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) > most)
      throw new InvalidArgumentError(`It must be a whole number from 0 to ${most}.`);
    return Number(text);
  };
}
