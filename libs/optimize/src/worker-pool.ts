import { once } from 'node:events';
import { parentPort, Worker } from 'node:worker_threads';

type Message<Report> = { kind: 'report'; report: Report } | { kind: 'done' };

export interface JobOptions<Report> {
  onReport: (report: Report) => void;
  /** When to end the thread if the job is still running, in epoch milliseconds. */
  killAt?: number;
}

export type JobEnd = { kind: 'done' } | { kind: 'killed' } | { kind: 'crashed'; error: unknown };

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** Runs jobs in worker threads that are kept warm between jobs. A job never waits for another one's thread. */
export class WorkerPool<Job, Report> {
  private readonly idle: Promise<Worker>[] = [];
  private readonly workers = new Set<Worker>();
  private closed = false;

  constructor(
    private readonly script: string,
    private readonly keptWarm: number,
  ) {}

  /** Starts threads ahead of their first job; resolves once they can take one. */
  async warmUp(count = this.keptWarm): Promise<void> {
    while (this.idle.length < count && !this.closed) this.idle.unshift(this.spawn());
    await Promise.all(this.idle.slice(-count));
  }

  async run(job: Job, options: JobOptions<Report>): Promise<JobEnd> {
    if (this.closed) throw new Error('the worker pool is closed');
    const worker = await (this.idle.pop() ?? this.spawn());
    const end = await supervise(worker, job, options);
    if (end.kind === 'done' && this.idle.length < this.keptWarm) this.idle.push(Promise.resolve(worker));
    else void worker.terminate();
    return end;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all([...this.workers].map((worker) => worker.terminate()));
  }

  private async spawn(): Promise<Worker> {
    const worker = new Worker(this.script);
    this.workers.add(worker);
    worker.once('exit', () => this.workers.delete(worker));
    await once(worker, 'message');
    return worker;
  }
}

function supervise<Report>(worker: Worker, job: unknown, { onReport, killAt }: JobOptions<Report>): Promise<JobEnd> {
  return new Promise((resolve) => {
    const wait = killAt === undefined ? undefined : Math.min(killAt - Date.now(), LONGEST_TIMEOUT_MS);
    const timer = wait === undefined ? undefined : setTimeout(() => finish({ kind: 'killed' }), wait);
    const onMessage = (message: Message<Report>) =>
      message.kind === 'report' ? onReport(message.report) : finish(message);
    const onError = (error: unknown) => finish({ kind: 'crashed', error });
    const onExit = (code: number) => onError(new Error(`the worker thread ended with code ${code}`));
    function finish(end: JobEnd): void {
      clearTimeout(timer);
      worker.off('message', onMessage).off('exit', onExit);
      if (end.kind === 'done') worker.off('error', onError);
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
