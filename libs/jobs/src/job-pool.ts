import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { Tinypool } from 'tinypool';
import type { Conclusion, Job } from './job.js';

// An idle process gives its memory back after this long.
const IDLE_MS = 30_000;
// A process may be killed from outside, for instance for want of memory.
const ATTEMPTS = 3;

/** Makes runs in processes of their own, so that one which crashes or is cancelled harms nothing else. */
export class JobPool {
  // Each process has a pool of its own, which is given up with it: a shared one can lose a task that waits while a process dies.
  private readonly idle: Tinypool[] = [];
  private readonly busy = new Set<Tinypool>();
  private readonly waiting: (() => void)[] = [];
  private isClosed = false;

  /** `niceness` runs from 0, this process's priority, to 19, the lowest. */
  constructor(
    private readonly workers: number,
    private readonly niceness = 0,
  ) {}

  /** `key` tells one job from another. */
  run(key: string, job: Job, index: number, signal?: AbortSignal): Promise<unknown> {
    return this.ask('run', { key, job, index }, signal);
  }

  conclude(job: Job, parts: unknown[], signal?: AbortSignal): Promise<Conclusion> {
    return this.ask('conclude', { job, parts }, signal) as Promise<Conclusion>;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const wake of this.waiting.splice(0)) wake();
    await Promise.all([...this.idle.splice(0), ...this.busy].map((pool) => pool.destroy()));
  }

  private async ask(name: string, task: object, signal?: AbortSignal): Promise<unknown> {
    for (let attempt = 1; ; attempt++) {
      while (this.busy.size >= this.workers && !this.isClosed)
        await new Promise<void>((wake) => this.waiting.push(wake));
      if (this.isClosed) throw new Error('the workers have been stopped');
      const pool = this.idle.pop() ?? this.start();
      this.busy.add(pool);
      try {
        const answer: unknown = await pool.run(task, { name, signal });
        this.idle.push(pool);
        return answer;
      } catch (error) {
        pool.destroy().catch(() => undefined);
        if (signal?.aborted || attempt === ATTEMPTS) throw error;
      } finally {
        this.busy.delete(pool);
        this.waiting.shift()?.();
      }
    }
  }

  private start(): Tinypool {
    return new Tinypool({
      filename: pathToFileURL(createRequire(import.meta.url).resolve('#job-worker')).href,
      runtime: 'child_process',
      serialization: 'advanced',
      minThreads: 0,
      maxThreads: 1,
      idleTimeout: IDLE_MS,
      execArgv: [],
      env: { JOB_NICENESS: String(this.niceness) },
    });
  }
}
