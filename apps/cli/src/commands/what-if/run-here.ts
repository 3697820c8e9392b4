import { setMaxListeners } from 'node:events';
import { type Conclusion, type Job, JobPool } from '#jobs';
import { Checkpoint } from './checkpoint.js';
import { Progress } from './progress.js';

/** Makes a job's runs on this computer. Ctrl-C stops it, and the same command goes on from there. */
export async function runHere(job: Job, workers: number): Promise<Conclusion> {
  const checkpoint = new Checkpoint(job);
  const indexes = Array.from({ length: job.runs }, (_, index) => index);
  const waiting = indexes.filter((index) => !checkpoint.parts.has(index)).reverse();
  const progress = new Progress(job.runs, checkpoint.parts.size);
  const jobPool = new JobPool(workers);
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
  setMaxListeners(0, stop.signal);
  const work = async () => {
    for (let index = waiting.pop(); index !== undefined; index = waiting.pop()) {
      checkpoint.note(index, await jobPool.run(checkpoint.key, job, index, stop.signal));
      progress.show(checkpoint.parts.size);
    }
  };
  try {
    await Promise.all(Array.from({ length: workers }, work));
    const parts = indexes.map((index) => checkpoint.parts.get(index));
    const conclusion = await jobPool.conclude(job, parts, stop.signal);
    checkpoint.discard();
    return conclusion;
  } catch (cause) {
    const reason = stop.signal.aborted ? 'stopped' : `a run failed (${(cause as Error).message})`;
    throw new Error(
      `${reason} after ${checkpoint.parts.size} of ${job.runs} runs; the same command goes on from there`,
      {
        cause,
      },
    );
  } finally {
    stop.abort();
    await jobPool.close();
  }
}
