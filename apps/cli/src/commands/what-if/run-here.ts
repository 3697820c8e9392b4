import { setMaxListeners } from 'node:events';
import { type Conclusion, type Job, Workshop } from '#jobs';
import { Journal } from './journal.js';
import { Progress } from './progress.js';

/** Makes a job's runs on this computer. Ctrl-C stops it, and the same command goes on from there. */
export async function runHere(job: Job, workers: number): Promise<Conclusion> {
  const journal = new Journal(job);
  const indexes = Array.from({ length: job.runs }, (_, index) => index);
  const waiting = indexes.filter((index) => !journal.parts.has(index)).reverse();
  const progress = new Progress(job.runs, journal.parts.size);
  const workshop = new Workshop(workers);
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
  setMaxListeners(0, stop.signal);
  const work = async () => {
    for (let index = waiting.pop(); index !== undefined; index = waiting.pop()) {
      journal.note(index, await workshop.run(journal.key, job, index, stop.signal));
      progress.show(journal.parts.size);
    }
  };
  try {
    await Promise.all(Array.from({ length: workers }, work));
    const parts = indexes.map((index) => journal.parts.get(index));
    const conclusion = await workshop.conclude(job, parts, stop.signal);
    journal.discard();
    return conclusion;
  } catch (cause) {
    const reason = stop.signal.aborted ? 'stopped' : `a run failed (${(cause as Error).message})`;
    throw new Error(`${reason} after ${journal.parts.size} of ${job.runs} runs; the same command goes on from there`, {
      cause,
    });
  } finally {
    stop.abort();
    await workshop.close();
  }
}
