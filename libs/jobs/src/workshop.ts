import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Tinypool } from 'tinypool';
import type { Conclusion, Job } from './job.js';

// An idle process gives its memory back after this long.
const IDLE_MS = 30_000;
// A process may be killed from outside, for instance for want of memory.
const ATTEMPTS = 3;

/** Makes runs in processes of their own, so that one which crashes or is cancelled harms nothing else. */
export class Workshop {
  private readonly pool: Tinypool;

  /** `niceness` runs from 0, this process's priority, to 19, the lowest. */
  constructor(workers: number, niceness = 0) {
    this.pool = new Tinypool({
      filename: pathToFileURL(createRequire(import.meta.url).resolve('#job-worker')).href,
      runtime: 'child_process',
      serialization: 'advanced',
      minThreads: 0,
      maxThreads: workers,
      idleTimeout: IDLE_MS,
      execArgv: [],
      env: { JOB_NICENESS: String(niceness) },
    });
  }

  /** `key` tells one job from another. */
  run(key: string, job: Job, index: number, signal?: AbortSignal): Promise<unknown> {
    return this.ask('run', { key, job, index }, signal);
  }

  conclude(job: Job, parts: unknown[], signal?: AbortSignal): Promise<Conclusion> {
    return this.ask('conclude', { job, parts }, signal) as Promise<Conclusion>;
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }

  private async ask(name: string, task: object, signal?: AbortSignal, attempt = 1): Promise<unknown> {
    try {
      return await this.pool.run(task, { name, signal });
    } catch (error) {
      if (signal?.aborted || attempt === ATTEMPTS) throw error;
      return this.ask(name, task, signal, attempt + 1);
    }
  }
}
