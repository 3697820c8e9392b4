import { Injectable, Logger } from '@nestjs/common';
import type { LifelineEvent } from '#domain';
import { improve, nextStart, type Operation, stepByEvents, stepByWallClock, withProgress } from '#operation';
import { Planner, type PlanOptions } from '#planning';
import { Settings } from '#service';
import type { OperationHead } from '#store';
import { PlannerMetrics } from './planner-metrics.js';
import type { Clearance } from './release-gate.js';
import type { Attempt } from './step-result.js';

// So that a small operation finds warm threads while a large one is being solved.
const WARM_SOLVES = 2;
// Later versions only revise the first, so what it gains by a longer search lasts.
const FIRST_PLAN_FACTOR = 2.5;
const LONGEST_CAUSE = 200;

/** Works out an operation's next step with the solver's threads. It stores nothing. */
@Injectable()
export class Replanner {
  private readonly logger = new Logger('Solver');
  private readonly planner = new Planner((error) => this.onSolverFailure(error), undefined, WARM_SOLVES);
  private closed = false;

  constructor(
    private readonly settings: Settings,
    private readonly metrics: PlannerMetrics,
  ) {
    this.planner.warmUp().catch((error: unknown) => this.onSolverFailure(error));
  }

  /** Undefined if a shutdown cut it short; whoever takes over makes it again. */
  async attempt(
    head: OperationHead,
    before: Operation,
    pending: LifelineEvent[],
    { now, obstacle }: Clearance,
  ): Promise<Attempt | undefined> {
    let failure: string | undefined;
    const onFailure = (error: unknown) =>
      (failure ??= (error instanceof Error ? error.message : String(error)).slice(0, LONGEST_CAUSE));
    const seconds = this.settings.replanSeconds * (head.lastVersion ? 1 : FIRST_PLAN_FACTOR);
    const replanner = { planner: this.planner, options: { seconds, onFailure }, live: true };
    const isDue = head.clock === 'wall' && nextStart(before) < now;
    const triesAgain = head.alerts['solver-failed'] && !pending.length && !isDue;
    const operation = triesAgain ? withProgress(before, { stale: true }) : before;
    try {
      const step = await (head.clock === 'wall'
        ? stepByWallClock(operation, pending, replanner, now, !obstacle)
        : stepByEvents(operation, pending, replanner));
      if (this.closed) return undefined;
      if (step.seconds !== undefined) this.metrics.solveSeconds.observe(step.seconds);
      // A repair that was meant leaves the plan stale. Any other stands in for a search that came to nothing.
      const { proof, stale } = step.operation.progress;
      if (step.seconds !== undefined && proof.solver.path === 'repair' && !stale) failure ??= 'it gave no plan in time';
      return { ...step, failure, obstacle };
    } catch (error) {
      if (!this.closed) throw error;
    }
  }

  /** Undefined if the search came to nothing; the plan in force then stands. */
  async improve(operation: Operation, options: PlanOptions): Promise<Attempt | undefined> {
    const step = await improve(operation, this.planner, options);
    return this.closed || step.operation.progress.proof.solver.path === 'repair' ? undefined : step;
  }

  close(): Promise<void> {
    this.closed = true;
    return this.planner.close();
  }

  private onSolverFailure(error: unknown): void {
    if (this.closed) return;
    this.metrics.solverFailures.inc();
    this.logger.error(error);
  }
}
