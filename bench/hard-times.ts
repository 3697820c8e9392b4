import { spawn } from 'node:child_process';
import { caseOf, MONSOON, QUAKES } from './cases.js';
import { edited } from './easings.js';
import { runSeeds } from './plans.js';
import { printTable, secs, spread } from './report.js';
import type { LifelineRun } from './run.js';

const BUSY_PROCESSES = 4;

/** Short limits, a busy machine and a fine clock. */
export async function benchHardTimes(seeds: number[]): Promise<void> {
  const rows: string[][] = [];
  const row = (name: string, reference: string, divisor: number, runs: LifelineRun[]) => {
    const most = (valueOf: (run: LifelineRun) => number) => Math.max(...runs.map(valueOf));
    rows.push([
      name,
      reference,
      spread(runs.map(({ score }) => score / divisor)),
      secs(most(({ seconds }) => seconds)),
      `${Math.round(most(({ peakMb }) => peakMb))} MB`,
    ]);
  };
  const quake = (name: string) => ({
    ...caseOf(`quake/${name}`),
    bound: QUAKES.find((one) => one.name === name)?.bound ?? NaN,
  });
  const [national, regional] = [quake('national-1'), quake('regional-1')];
  const { ruleOfThumb = NaN } = MONSOON['province-1-weighted'] ?? {};
  row(
    'province, 0.5 s',
    'a rule of thumb',
    ruleOfThumb,
    await runSeeds(caseOf('monsoon/province-1-weighted').scenario, 0.5, seeds),
  );
  for (const seconds of [0.5, 1, 2, 5])
    row(`national-1, ${seconds} s`, 'bound', national.bound, await runSeeds(national.scenario, seconds, seeds));
  const fine = edited(national.scenario, ({ time }) =>
    Object.assign(time, { periodMinutes: 5, periods: (time.periods * time.periodMinutes) / 5 }),
  );
  row('the same with 5-minute periods', 'bound for 4-hour ones', national.bound, await runSeeds(fine, 5, seeds));
  // They end by themselves, should this process die first.
  const spin = 'for (const end = Date.now() + 120e3; Date.now() < end; );';
  const busy = Array.from({ length: BUSY_PROCESSES }, () => spawn(process.execPath, ['-e', spin]));
  try {
    row(
      `regional-1, 2 s, beside ${BUSY_PROCESSES} busy processes`,
      'bound',
      regional.bound,
      await runSeeds(regional.scenario, 2, seeds),
    );
  } finally {
    for (const child of busy) child.kill();
  }
  printTable(
    'Short limits, a fine clock and a busy machine',
    ['Case', 'Against', 'Score (worst)', 'Took', 'Memory'],
    rows,
  );
}
