import { Injectable, Logger } from '@nestjs/common';
import { Counter, Histogram, Registry } from 'prom-client';
import { inTimeOrder, type LifelineEvent } from '#domain';
import {
  forbids,
  needsPlan,
  nextStart,
  openOperation,
  type Operation,
  type Progress,
  publicationOf,
  resumeOperation,
  type Step,
  stepByEvents,
  stepByWallClock,
} from '#operation';
import { Planner } from '#planning';
import { Settings } from '#service';
import { type Snapshot, type StepResult, Store } from '#store';

const MOST_CACHED_OPERATIONS = 50;
// So that a small operation finds warm threads while a large one is being solved.
const WARM_SOLVES = 2;
// Later versions only revise the first, so what it gains by a longer search lasts.
const FIRST_PLAN_FACTOR = 2.5;

/** Takes one step of a live operation: reads its state and its news, plans, and stores the result. */
@Injectable()
export class Stepper {
  private readonly logger = new Logger('Planner');
  private readonly planner = new Planner((error) => this.onSolverFailure(error), undefined, WARM_SOLVES);
  private readonly cache = new Map<string, { revision: number; operation: Operation; repairedFor?: string[] }>();
  private readonly solveSeconds: Histogram;
  private readonly failures: Counter;
  private stopping = false;

  constructor(
    private readonly store: Store,
    private readonly settings: Settings,
    registry: Registry,
  ) {
    this.solveSeconds = new Histogram({
      name: 'lifeline_solve_seconds',
      help: 'Time spent on a re-plan',
      registers: [registry],
    });
    this.failures = new Counter({
      name: 'lifeline_solver_failures_total',
      help: 'Solves that fell back on an earlier plan',
      registers: [registry],
    });
    this.planner.warmUp().catch((error: unknown) => this.onSolverFailure(error));
  }

  async step(id: string): Promise<void> {
    const cached = this.cache.get(id);
    const snapshot = await this.store.steps.snapshot(id, cached?.revision);
    const { head } = snapshot;
    if (!head.wakeAt || head.wakeAt.getTime() > Date.now()) return;
    const before = cached && !snapshot.state ? cached.operation : await this.resume(snapshot);
    const pending = inTimeOrder(snapshot.pending.map(({ event }) => event));
    const seconds = this.settings.replanSeconds * (head.lastVersion ? 1 : FIRST_PLAN_FACTOR);
    const desk = { planner: this.planner, options: { seconds }, live: true };
    const step = await (
      head.clock === 'wall' ? stepByWallClock(before, pending, desk, Date.now()) : stepByEvents(before, pending, desk)
    ).catch((error: unknown) => {
      if (!this.stopping) throw error;
    });
    // A solve that was cut short by a shutdown is made again after the restart.
    if (!step || this.stopping) return;
    if (step.seconds !== undefined) this.solveSeconds.observe(step.seconds);
    const followsUp = before === cached?.operation ? cached.repairedFor : undefined;
    if (!(await this.store.steps.commit(snapshot, resultOf(snapshot, before, { ...step, followsUp })))) return;
    if (this.cache.size >= MOST_CACHED_OPERATIONS) this.cache.clear();
    const repairedFor = needsPlan(step.operation) ? step.taken.map((event) => event.id) : undefined;
    this.cache.set(id, { revision: head.revision + 1, operation: step.operation, repairedFor });
  }

  stop(): Promise<void> {
    this.stopping = true;
    return this.planner.close();
  }

  private async resume({ head, state }: Snapshot): Promise<Operation> {
    const scenario = await this.store.operations.scenarioOf(head.id);
    if (!scenario) throw new Error('its scenario is gone');
    return state?.progress
      ? resumeOperation(scenario, state.taken, state.progress as Progress)
      : openOperation(scenario);
  }

  private onSolverFailure(error: unknown): void {
    if (this.stopping) return;
    this.failures.inc();
    this.logger.error(error);
  }
}

function resultOf({ head, pending }: Snapshot, before: Operation, step: Step): StepResult {
  const { operation } = step;
  const taken = new Set<LifelineEvent>(step.taken);
  const gone = new Set(before.progress.departed.map(({ dispatch }) => dispatch.id));
  const releases = operation.progress.departed.map(({ dispatch }) => dispatch).filter(({ id }) => !gone.has(id));
  const lastDeparture = Date.parse(releases.at(-1)?.depart ?? '');
  const nextRelease =
    head.clock === 'wall' && nextStart(operation) < Infinity ? new Date(nextStart(operation) + 1) : null;
  return {
    progress: operation.progress,
    taken: pending.filter(({ event }) => taken.has(event)).map(({ position }) => position),
    wakeAt: needsPlan(operation) ? new Date(0) : nextRelease,
    publication: publicationOf(before, step, head),
    // On an event-driven clock, news from after a departure did come after it. On the wall clock nobody has been told yet.
    isOvertakenBy: (news) =>
      forbids(
        operation,
        news.filter(({ time }) => head.clock === 'wall' || Date.parse(time) <= lastDeparture),
        releases,
      ),
  };
}
