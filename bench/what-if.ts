import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { printTable, secs } from './report.js';

const EXPERIMENT = 'examples/what-if/denizli-stress.json';

/** Times the whole command, from its start to its printed result. */
async function timed(workers: number): Promise<{ seconds: number; result: string }> {
  // A cache of its own, so that it never goes on from an earlier run.
  const cache = mkdtempSync(join(tmpdir(), 'lifeline-bench-'));
  const args = ['bin/lifeline', 'what-if', EXPERIMENT, '--workers', String(workers), '--json'];
  const began = performance.now();
  try {
    const env = { ...process.env, HOME: cache, XDG_CACHE_HOME: cache };
    const { stdout } = await promisify(execFile)(process.execPath, args, { env, maxBuffer: 1 << 28 });
    return { seconds: (performance.now() - began) / 1000, result: stdout };
  } finally {
    rmSync(cache, { recursive: true, force: true });
  }
}

export async function benchWhatIf(): Promise<void> {
  const [one, two] = [await timed(1), await timed(2)];
  if (one.result !== two.result) throw new Error('one worker and two gave different results');
  // Two commands that share nothing show the most that this machine's second core can give.
  const apart = await Promise.all([timed(1), timed(1)]);
  const both = Math.max(...apart.map(({ seconds }) => seconds));
  printTable(
    '100 replays of Denizli, with 5 outages each',
    ['Run', 'Time', 'Replays a second, against one worker'],
    [
      ['one worker', secs(one.seconds), '1.00'],
      ['two workers', secs(two.seconds), (one.seconds / two.seconds).toFixed(2)],
      ['two separate commands at once, 100 replays each', secs(both), ((2 * one.seconds) / both).toFixed(2)],
    ],
  );
}
