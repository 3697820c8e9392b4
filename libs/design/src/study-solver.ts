import { createRequire } from 'node:module';
import type { Study } from '#domain';
import { type PayoffTable, WorkerPool } from '#optimize';
import type { Front, SolvedStudy, Unsolved } from './result.js';
import type { FrontRequest } from './trade-offs.js';
import { OUT_OF_TIME } from './unsolved.js';

export interface StudyJob {
  study: Study;
  task: { kind: 'solve' } | ({ kind: 'front' } & FrontRequest) | { kind: 'payoff'; measures: string[] };
  deadline: number;
  seed?: number;
}

export interface StudyOptions<Answer> {
  seconds: number;
  seed?: number;
  onProgress?: (answer: Answer | Unsolved) => void;
}

// The solver is told to stop this much before the limit, or a tenth of it if that is less, to hand in its answer.
const HANDING_IN_MS = 500;

/** Solves studies in worker threads, one for each call, and returns on time with the best that was found. */
export class StudySolver {
  private readonly pool;

  constructor(
    private readonly onFailure: (error: unknown) => void = () => undefined,
    script = createRequire(import.meta.url).resolve('#design-worker'),
  ) {
    this.pool = new WorkerPool<StudyJob, unknown>(script, 2);
  }

  solve(study: Study, options: StudyOptions<SolvedStudy>): Promise<SolvedStudy | Unsolved> {
    return this.run(study, { kind: 'solve' }, options);
  }

  front(study: Study, request: FrontRequest, options: StudyOptions<Front>): Promise<Front | Unsolved> {
    return this.run(study, { kind: 'front', ...request }, options);
  }

  payoff(study: Study, measures: string[], options: StudyOptions<PayoffTable>): Promise<PayoffTable | Unsolved> {
    return this.run(study, { kind: 'payoff', measures }, options);
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async run<Answer>(study: Study, task: StudyJob['task'], { seconds, seed, onProgress }: StudyOptions<Answer>) {
    const killAt = Date.now() + seconds * 1000;
    const deadline = killAt - Math.min(HANDING_IN_MS, seconds * 100);
    let latest: Answer | Unsolved | undefined;
    const onReport = (report: unknown) => {
      latest = report as Answer | Unsolved;
      onProgress?.(latest);
    };
    const end = await this.pool.run({ study, task, deadline, seed }, { onReport, killAt });
    if (end.kind === 'crashed') {
      if (!latest) throw end.error;
      this.onFailure(end.error);
    }
    return latest ?? OUT_OF_TIME;
  }
}
