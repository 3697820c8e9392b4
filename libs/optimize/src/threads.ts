import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';

const LONGEST_START_MS = 60_000;
// Starting a thread costs more than a small solve, so those of a busy spell are kept for the next.
const SPARE_KEPT_MS = 20_000;
// A thread that runs out of this is ended alone; without a limit, the system might end the whole process first.
const MOST_HEAP_MB = 2048;

/**
 * The threads of one script. Whoever waits gets the next that starts or falls idle. Only as many start at once as
 * there are cores, so a burst of short jobs is done by the warm threads before many more have been started for it.
 */
export class Threads {
  closed = false;
  private readonly alive = new Set<Worker>();
  private readonly starting = new Set<Promise<void>>();
  private idle: { worker: Worker; retirement: NodeJS.Timeout }[] = [];
  private readonly waiting: { resolve: (worker: Worker) => void; reject: (error: unknown) => void }[] = [];

  constructor(
    private readonly script: string,
    private readonly keptWarm: number,
  ) {}

  async warmUp(count: number): Promise<void> {
    while (this.idle.length + this.starting.size < count && !this.closed) this.start();
    if (this.idle.length < count) await Promise.all(this.starting);
  }

  /** Rejects if the thread that was started for it fails to. */
  take(): Promise<Worker> {
    const warm = this.idle.pop();
    clearTimeout(warm?.retirement);
    if (warm) return Promise.resolve(warm.worker);
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      this.startForWaiting();
    });
  }

  giveBack(worker: Worker): void {
    const next = this.waiting.shift();
    if (next) next.resolve(worker);
    else this.idle.push({ worker, retirement: setTimeout(() => this.retire(worker), SPARE_KEPT_MS).unref() });
  }

  isAlive(worker: Worker): boolean {
    return this.alive.has(worker);
  }

  async close(): Promise<void> {
    this.closed = true;
    for (const { reject } of this.waiting.splice(0)) reject(new Error('the worker pool is closed'));
    await Promise.all([...this.alive].map((worker) => worker.terminate()));
  }

  private startForWaiting(): void {
    while (this.starting.size < Math.min(this.waiting.length, availableParallelism())) this.start();
  }

  private start(): void {
    const worker = new Worker(this.script, { resourceLimits: { maxOldGenerationSizeMb: MOST_HEAP_MB } });
    this.alive.add(worker);
    const timer = setTimeout(() => void worker.terminate(), LONGEST_START_MS).unref();
    const started = new Promise<void>((resolve, reject) => {
      const onEnd = (error: Error) => {
        this.forget(worker);
        reject(error);
      };
      worker.on('error', onEnd).once('exit', (code) => onEnd(endedWith(code)));
      worker.once('message', () => resolve());
    });
    this.starting.add(started);
    const settle = (handOver: () => void) => {
      clearTimeout(timer);
      this.starting.delete(started);
      handOver();
      this.startForWaiting();
    };
    started.then(
      () => settle(() => this.giveBack(worker)),
      (error: unknown) => settle(() => this.waiting.shift()?.reject(error)),
    );
  }

  private retire(worker: Worker): void {
    if (this.idle.length <= this.keptWarm) return;
    this.forget(worker);
    void worker.terminate();
  }

  /** No job may be given to a thread that has died. */
  private forget(worker: Worker): void {
    this.alive.delete(worker);
    this.idle = this.idle.filter((spare) => spare.worker !== worker);
  }
}

export function endedWith(code: number): Error {
  return new Error(`the worker thread ended with code ${code}`);
}
