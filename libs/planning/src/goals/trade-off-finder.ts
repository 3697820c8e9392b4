import { createRequire } from 'node:module';
import { WorkerPool } from '#optimize';
import type { PlanOptions } from '../planner.js';
import type { TradeOffJob, TradeOffs } from './trade-offs.js';

// The thread is told to stop this much before the limit, or a tenth of it if that is less, to hand in its answer.
const HANDING_IN_MS = 500;

/** A payoff table and a front, from a thread that is ended at the limit. Either is missing if time ran out before it. */
export async function tradeOffsOf(
  request: Omit<TradeOffJob, 'stop' | 'seed'>,
  { seconds, effort, seed = 1 }: Pick<PlanOptions, 'seconds' | 'effort' | 'seed'>,
): Promise<TradeOffs> {
  const pool = new WorkerPool<TradeOffJob, TradeOffs>(createRequire(import.meta.url).resolve('#trade-off-worker'), 0);
  const limit = Date.now() + seconds * 1000;
  const stop = effort === undefined ? { deadline: limit - Math.min(HANDING_IN_MS, seconds * 100) } : { effort };
  const found: TradeOffs = {};
  const onReport = (part: TradeOffs) => Object.assign(found, part);
  const end = await pool.run(
    { ...request, stop, seed },
    { onReport, killAt: effort === undefined ? limit : undefined },
  );
  await pool.close();
  if (end.kind === 'crashed') throw end.error;
  return found;
}
