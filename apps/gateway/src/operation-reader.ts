import { Injectable } from '@nestjs/common';
import { formatTime, type OperationStatus } from '#domain';
import { needsPlan, nextStart, openOperation, type Operation, type Progress, resumeOperation } from '#operation';
import { Store } from '#store';
import { noSuchOperation } from './operation.pipe.js';

export interface Reading {
  operation: Operation;
  status: OperationStatus;
}

const MOST_CACHED_OPERATIONS = 50;

/** Reads an operation as the planner last stored it. Only one that has taken a step since is read anew. */
@Injectable()
export class OperationReader {
  private readonly cache = new Map<string, { revision: number; operation: Operation }>();

  constructor(private readonly store: Store) {}

  async read(id: string): Promise<Reading> {
    const scenario = (await this.store.operations.scenarioOf(id)) ?? noSuchOperation(id);
    const cached = this.cache.get(id);
    const { head, pending, state } = await this.store.steps.snapshot(id, cached?.revision);
    let operation = cached?.operation ?? openOperation(scenario);
    if (state?.progress) operation = resumeOperation(scenario, state.taken, state.progress as Progress);
    if (!cached && this.cache.size >= MOST_CACHED_OPERATIONS) this.cache.clear();
    this.cache.set(id, { revision: head.revision, operation });

    const latest = pending.reduce(
      (time, { event }) => Math.max(time, Date.parse(event.time)),
      operation.progress.clock,
    );
    const next = nextStart(operation);
    const status = {
      id,
      name: scenario.name,
      clock: head.clock,
      now: formatTime(head.clock === 'wall' ? Date.now() : latest),
      nextRelease: next < Infinity ? formatTime(next) : null,
      version: head.lastVersion,
      sequence: head.lastSequence,
      revision: head.revision,
      pendingEvents: pending.length,
      replanning: head.wakeAt !== null && head.wakeAt.getTime() <= Date.now(),
      stale: needsPlan(operation) || pending.some(({ event }) => event.type !== 'lifeline.clock.advanced'),
      approval: operation.conditions.approval,
    };
    return { operation, status };
  }
}
