import { createRequire } from 'node:module';
import type { Explanation, Shortage } from '#domain';
import { WorkerPool } from '#optimize';
import type { ExplainJob } from './explain.js';
import type { Case } from './shortages.js';

// HiGHS can overrun its limit by minutes; nobody waits that long for an explanation.
const LONGEST_MS = 180_000;

/** Explains plans in worker threads, so that its caller stays responsive. */
export class Explainer {
  private readonly pool = new WorkerPool<ExplainJob, Explanation>(
    createRequire(import.meta.url).resolve('#explain-worker'),
    1,
  );

  /** Quick: it makes no plans. */
  async shortages(subject: Case): Promise<Shortage[]> {
    return (await this.run({ subject, withTrials: false })).shortages;
  }

  explain(subject: Case): Promise<Explanation> {
    return this.run({ subject, withTrials: true });
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async run(job: ExplainJob): Promise<Explanation> {
    const reports: Explanation[] = [];
    const end = await this.pool.run(job, {
      onReport: (report) => reports.push(report),
      killAt: Date.now() + LONGEST_MS,
    });
    if (reports.length) return reports[0];
    throw end.kind === 'crashed' ? end.error : new Error(`the explanation took more than ${LONGEST_MS / 1000} s`);
  }
}
