import type { Counter } from 'prom-client';
import type { Job, JobPool } from '#jobs';
import type { Jobs, Ticket } from '#store';

// The runs of several jobs may take turns.
const MOST_REMEMBERED = 4;

/** Does what the tickets of one session ask for. */
export class RunMaker {
  private readonly underWay = new Map<AbortController, Ticket>();
  private readonly descriptions = new Map<string, Job>();
  private isOver = false;

  constructor(
    private readonly jobs: Jobs,
    private readonly jobPool: JobPool,
    private readonly made: Counter,
  ) {}

  async make(ticket: Ticket): Promise<void> {
    const stop = new AbortController();
    this.underWay.set(stop, ticket);
    try {
      if (!this.isOver && (await this.jobs.begin(ticket))) await this.work(ticket, stop.signal);
      // A run that was finished after all is skipped by whoever takes it.
      if (this.isOver) await this.jobs.putBack(ticket);
    } finally {
      this.underWay.delete(stop);
    }
  }

  /** Stops the runs of jobs that have been cancelled or deleted. */
  async dropUnwanted(): Promise<void> {
    const underWay = [...this.underWay];
    if (!underWay.length) return;
    const open = await this.jobs.openAmong(underWay.map(([, { job }]) => job));
    for (const [stop, { job }] of underWay) if (!open.includes(job)) stop.abort();
  }

  /** Stops every run, and leaves it to the next session. */
  dropAll(): void {
    this.isOver = true;
    for (const stop of this.underWay.keys()) stop.abort();
  }

  private async work({ job: id, run }: Ticket, signal: AbortSignal): Promise<void> {
    const job = await this.descriptionOf(id);
    if (!job) return;
    // A failure of the work ends the job. One of Postgres is thrown, and the ticket comes again.
    const fail = async ({ message }: Error) => {
      const what = run === undefined ? 'The report' : `Run ${run + 1}`;
      if (!signal.aborted) await this.jobs.stop(id, `${what} failed: ${message}`);
    };
    const began = performance.now();
    if (run !== undefined) {
      return this.jobPool.run(id, job, run, signal).then(async (part) => {
        await this.jobs.record(id, run, part, (performance.now() - began) / 1000);
        this.made.inc();
      }, fail);
    }
    return this.jobPool.conclude(job, await this.jobs.parts(id), signal).then(async ({ result, html, csv }) => {
      await this.jobs.finish(id, { result: Buffer.from(JSON.stringify(result)), html: Buffer.from(html), csv });
      this.descriptions.delete(id);
    }, fail);
  }

  private async descriptionOf(id: string): Promise<Job | undefined> {
    const job = this.descriptions.get(id) ?? (await this.jobs.description<Job>(id));
    if (!this.descriptions.has(id) && this.descriptions.size >= MOST_REMEMBERED) this.descriptions.clear();
    if (job) this.descriptions.set(id, job);
    return job;
  }
}
