import { Injectable, Logger } from '@nestjs/common';
import { inTimeOrder, type LifelineEvent } from '#domain';
import {
  condense,
  keepsHistory,
  needsPlan,
  openOperation,
  type Operation,
  type Progress,
  resumeOperation,
  publicationOf,
  type Step,
} from '#operation';
import type { PlanOptions } from '#planning';
import {
  type AlertChanges,
  isOfDeleted,
  ALL_HISTORY,
  newAlerts,
  type OperationHead,
  type Snapshot,
  Store,
} from '#store';
import { Admission } from './intake/admission.js';
import { PlannerMetrics } from './planner-metrics.js';
import { Replanner } from './replanner.js';
import { ReleaseGate } from './release-gate.js';
import { reopen, reopenedFor } from './reopening.js';
import { type Attempt, holdOf, resultOf } from './step-result.js';

const MOST_CACHED_OPERATIONS = 50;

/** Takes one step of a live operation: reads its state and its news, plans, and stores the result. */
@Injectable()
export class Stepper {
  private readonly logger = new Logger('Planner');
  private readonly cache = new Map<
    string,
    { revision: number; operation: Operation; repairedFor?: string[]; obstacle?: string }
  >();

  constructor(
    private readonly store: Store,
    private readonly replanner: Replanner,
    private readonly gate: ReleaseGate,
    private readonly admission: Admission,
    private readonly metrics: PlannerMetrics,
  ) {}

  /** Returns the step that it stored; or `held` if a departure is due, but may not be released yet. */
  async step(id: string): Promise<Step | 'held' | undefined> {
    const scenario = await this.store.operations.scenarioOf(id);
    if (!scenario) throw new Error('its scenario is gone');
    const cached = this.cache.get(id);
    // Not even the first plan may ignore the news that came before the scenario.
    if (cached?.operation.scenario !== scenario) await this.admission.admitWaiting(scenario);
    const snapshot = await this.store.steps.snapshot(id, cached?.revision);
    const { head, state } = snapshot;
    if (isOfDeleted(scenario, head) || !head.wakeAt || head.wakeAt.getTime() > Date.now()) return;
    const stored = await this.withAlert(head, () => {
      if (cached && !state) return cached.operation;
      return state?.progress
        ? resumeOperation(scenario, state.taken, state.progress as Progress)
        : openOperation(scenario);
    });
    const pending = inTimeOrder(snapshot.pending.map(({ event }) => event));
    const { before, step } = (await this.attempt(head, stored, pending)) ?? {};
    if (!before || !step) return;
    if (step.held && step.seconds === undefined && !pending.length && !step.missed?.length) {
      await this.alert(head, holdOf(step));
      return 'held';
    }
    const reopenedAfter = before === stored ? undefined : (before.progress.opening?.part ?? 0);
    const followsUp = stored === cached?.operation ? cached.repairedFor : undefined;
    return (await this.commit(snapshot, before, { ...step, followsUp }, reopenedAfter)) ? step : undefined;
  }

  /** Works a step out, with the settled history that it turns out to need. */
  private async attempt(head: OperationHead, stored: Operation, pending: LifelineEvent[]) {
    const from = async (before: Operation | undefined) => {
      if (!before) return undefined;
      const clearance = await this.gate.clear(head, before);
      const step = await this.withAlert(head, () => this.replanner.attempt(head, before, pending, clearance));
      return step && { before, step };
    };
    const first = await from(
      await reopenedFor(this.store, head, stored, pending, (work) => this.withAlert(head, work)),
    );
    if (!first || keepsHistory(first.before, first.step.operation)) return first;
    return from(await reopen(this.store, head, stored, ALL_HISTORY));
  }

  /** Searches on from the last step, and stores a better plan unless anything else has happened meanwhile. */
  async improve(id: string, options: PlanOptions): Promise<'improved' | 'unchanged' | 'overtaken'> {
    const cached = this.cache.get(id);
    if (cached?.operation.conditions.endedAt !== undefined) return 'overtaken';
    const step = cached && (await this.replanner.improve(cached.operation, options));
    if (!step || options.signal?.aborted || !keepsHistory(cached.operation, step.operation)) return 'overtaken';
    const snapshot = await this.store.steps.snapshot(id, cached.revision);
    if (snapshot.state || snapshot.pending.length || options.signal?.aborted) return 'overtaken';
    const { changed = 0 } = publicationOf(cached.operation, step, snapshot.head)?.plan ?? {};
    if (!changed && step.search?.request === undefined) return 'unchanged';
    if (!(await this.commit(snapshot, cached.operation, step))) return 'overtaken';
    return changed ? 'improved' : 'unchanged';
  }

  stop(): Promise<void> {
    return this.replanner.close();
  }

  private async commit(snapshot: Snapshot, before: Operation, step: Attempt, reopenedAfter?: number): Promise<boolean> {
    const { head } = snapshot;
    const result = await this.withAlert(head, () => resultOf(snapshot, before, step));
    const { settled, obstacle } = result.publication ?? {};
    const { operation, superseded } = await this.withAlert(head, () => condense((settled ?? step).operation));
    if (!(await this.store.steps.commit(snapshot, { ...result, superseded, reopenedAfter }))) {
      this.metrics.discardedSteps.inc();
      return false;
    }
    this.log(head, newAlerts(head, result.alerts ?? {}));
    if (obstacle && obstacle !== this.cache.get(head.id)?.obstacle)
      this.logger.warn(`the older history of ${JSON.stringify(head.id)} is not settled yet: ${obstacle}`);
    if (result.publication && step.seconds !== undefined) this.metrics.observeGap(result.publication.plan);
    if (this.cache.size >= MOST_CACHED_OPERATIONS) this.cache.clear();
    const repairedFor = needsPlan(step.operation) ? step.taken.map((event) => event.id) : undefined;
    this.cache.set(head.id, { revision: head.revision + 1, operation, repairedFor, obstacle });
    return true;
  }

  /** For work that does not touch Postgres: its failure is the operation's own, and is likely to last. */
  private async withAlert<Result>(head: OperationHead, work: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      const message = `Planning fails (${String(error).slice(0, 200)}). The plan in force may be out of date.`;
      await this.alert(head, { 'planning-failed': message });
      throw error;
    }
  }

  private async alert(head: OperationHead, alerts: AlertChanges): Promise<void> {
    const changes = newAlerts(head, alerts);
    if (Object.keys(changes).length && (await this.store.alerts.change(head, changes))) this.log(head, changes);
  }

  private log({ id }: OperationHead, changes: AlertChanges): void {
    for (const message of Object.values(changes))
      if (message) this.logger.error(`alert for ${JSON.stringify(id)}: ${message}`);
  }
}
