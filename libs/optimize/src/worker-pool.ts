import { parentPort, type Worker } from 'node:worker_threads';
import { endedWith, Threads } from './threads.js';

type Message<Report> = { kind: 'report'; report: Report } | { kind: 'done' };

export interface JobOptions<Report> {
  onReport: (report: Report) => void;
  /** When to end the thread if the job is still running, in epoch milliseconds. */
  killAt?: number;
}

export type JobEnd = { kind: 'done' } | { kind: 'killed' } | { kind: 'crashed'; error: unknown };

export type Runner<Job, Report> = (job: Job, options: JobOptions<Report>) => Promise<JobEnd>;

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;
const LOST: JobEnd = { kind: 'crashed', error: new Error('the worker thread ended before its job began') };

/** Runs jobs in worker threads that are kept warm between jobs. A job never waits for another one to end. */
export class WorkerPool<Job, Report> {
  private readonly threads: Threads;

  constructor(
    script: string,
    private readonly keptWarm: number,
  ) {
    this.threads = new Threads(script, keptWarm);
  }

  /** Starts threads ahead of their first job; resolves once they can take one. */
  warmUp(count = this.keptWarm): Promise<void> {
    return this.threads.warmUp(count);
  }

  async run(job: Job, options: JobOptions<Report>): Promise<JobEnd> {
    return (await this.reserve())(job, options);
  }

  /** Waits for a thread, so that its start is no part of a job's time. Call the result exactly once. */
  async reserve(): Promise<Runner<Job, Report>> {
    if (this.threads.closed) throw new Error('the worker pool is closed');
    let worker: Worker;
    try {
      worker = await this.threads.take();
    } catch (error) {
      return () => Promise.resolve({ kind: 'crashed', error });
    }
    return async (job, options) => {
      const end = this.threads.isAlive(worker) ? await supervise(worker, job, options) : LOST;
      if (end.kind === 'done') this.threads.giveBack(worker);
      else void worker.terminate();
      return end;
    };
  }

  close(): Promise<void> {
    return this.threads.close();
  }
}

function supervise<Report>(worker: Worker, job: unknown, { onReport, killAt }: JobOptions<Report>): Promise<JobEnd> {
  return new Promise((resolve) => {
    const wait = killAt === undefined ? undefined : Math.min(killAt - Date.now(), LONGEST_TIMEOUT_MS);
    // If this thread was busy, the other's last words are still unread when the timer fires.
    const timer = wait === undefined ? undefined : setTimeout(() => setImmediate(finish, { kind: 'killed' }), wait);
    const onMessage = (message: Message<Report>) =>
      message.kind === 'report' ? onReport(message.report) : finish(message);
    const onError = (error: unknown) => finish({ kind: 'crashed', error });
    const onExit = (code: number) => onError(endedWith(code));
    function finish(end: JobEnd): void {
      clearTimeout(timer);
      worker.off('message', onMessage).off('exit', onExit).off('error', onError);
      resolve(end);
    }
    worker.on('message', onMessage).on('error', onError).on('exit', onExit);
    worker.postMessage(job);
  });
}

/** The other end of the pool: call it in the worker's script once the thread is ready for jobs. */
export function serveJobs<Job, Report>(work: (job: Job, report: (report: Report) => void) => Promise<void>): void {
  const port = parentPort;
  if (!port) throw new Error('serveJobs runs in a worker thread');
  const post = (message: Message<Report>) => port.postMessage(message);
  // A rejection is left unhandled on purpose: it ends the thread, and the pool hears of it.
  port.on(
    'message',
    (job: Job) => void work(job, (report) => post({ kind: 'report', report })).then(() => post({ kind: 'done' })),
  );
  port.postMessage('ready');
}
