import { type Command, InvalidArgumentError, Option } from 'commander';
import { FRONT_POINTS } from '#domain';
import { Planner, type PlanOptions, type SolverPath } from '#planning';

export interface SolveFlags {
  timeLimit: number;
  effort?: number;
  seed: number;
  solver?: SolverPath;
  json?: boolean;
}

export const MOST_SECONDS = 1e6;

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

/** A flag that is given without measures is true. */
export interface TradeOffFlags {
  front?: string | true;
  points?: number;
  payoff?: string | true;
}

export function withTradeOffFlags(command: Command): Command {
  return command
    .option('--front [measures]', 'also find the trade-off between two measures, such as cost,co2Kg')
    .addOption(
      new Option('--points <n>', `the most points on the front (default: ${FRONT_POINTS.usual})`)
        .argParser(between(2, FRONT_POINTS.most, 'whole '))
        .implies({ front: true }),
    )
    .option('--payoff [measures]', 'also make the payoff table of some measures');
}

export const measuresIn = <Absent extends true | undefined>(flag: string | Absent): string[] | Absent =>
  typeof flag === 'string' ? flag.split(',').map((name) => name.trim()) : flag;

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
  if (!(value > 0 && value <= MOST_SECONDS))
    throw new InvalidArgumentError(`It must be a number above 0, and at most ${MOST_SECONDS}.`);
  return value;
}

export function wholeUpTo(most: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) > most)
      throw new InvalidArgumentError(`It must be a whole number from 0 to ${most}.`);
    return Number(text);
  };
}

export function between(least: number, most: number, kind: '' | 'whole ' = ''): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (value >= least && value <= most && (!kind || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${kind}number from ${least} to ${most}.`);
  };
}
