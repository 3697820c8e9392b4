import { createRequire } from 'node:module';
import { WorkerPool } from '#optimize';
import { type PricedPlan, pricePlan } from './priced-plan.js';
import type { Problem } from './problem.js';
import { repair, type Solution, type SolveJob, type SolverPath } from './solve.js';

export interface PlanOptions {
  seconds: number;
  /** Bounds the work instead of the time. */
  effort?: number;
  seed?: number;
  path?: SolverPath;
}

// How long a solver may overrun before its thread is ended and its last report is taken.
const GRACE_MS = 300;
const REPAIR_EFFORT = 0.05;

/** The one entry point to planning. It solves in worker threads, and every plan it returns has passed the checker. */
export class Planner {
  private readonly pool;

  constructor(
    private readonly onFailure: (error: unknown) => void = () => undefined,
    script = createRequire(import.meta.url).resolve('#solver-worker'),
  ) {
    this.pool = new WorkerPool<SolveJob, Solution>(script, 1);
  }

  async plan(problem: Problem, { seconds, effort, seed = 1, path }: PlanOptions): Promise<PricedPlan> {
    await this.pool.warmUp();
    const began = Date.now();
    const deadline = began + seconds * 1000;
    const job = { problem, seed, path, stop: effort === undefined ? { deadline } : { effort } };
    const reports: Solution[] = [];
    const end = await this.pool.run(job, {
      // The first report is kept as the plan to fall back on.
      onReport: (solution) => (reports[Math.min(1, reports.length)] = solution),
      killAt: effort === undefined ? deadline + GRACE_MS : undefined,
    });
    if (end.kind === 'crashed') this.onFailure(end.error);
    for (const solution of reports.reverse()) {
      if (end.kind === 'crashed') solution.solver.stopped = 'failure';
      try {
        return pricePlan(problem, solution, began);
      } catch (error) {
        this.onFailure(error);
      }
    }
    return this.repair(problem, began);
  }

  /** A valid plan at once and in this thread, with no search. */
  repair(problem: Problem, began = Date.now()): PricedPlan {
    return pricePlan(problem, repair(problem, { effort: REPAIR_EFFORT }), began);
  }

  warmUp(): Promise<void> {
    return this.pool.warmUp();
  }

  close(): Promise<void> {
    return this.pool.close();
  }
}
