import { Injectable } from '@nestjs/common';
import { formatTime, lifecycleOf, type LifelineEvent, type OperationStatus, type Scenario } from '#domain';
import { needsPlan, nextStart, openOperation, type Operation, type Progress, resumeOperation } from '#operation';
import { Batcher, type OperationHead, type Reach, Store } from '#store';
import { noSuchOperation } from './operation.pipe.js';

export interface Reading {
  operation: Operation;
  status: OperationStatus;
}

/** What the status says of the events that the planner has yet to take in. */
interface Backlog {
  events: number;
  latest: number;
  hasNews: boolean;
}

/** All that the status needs. It is small, and is kept for every operation. */
interface Known {
  head: OperationHead;
  lastStep: { name?: string; nextStart: number; needsPlan: boolean; approval: boolean };
  backlog: Backlog;
}

const MOST_CACHED_OPERATIONS = 50;

/** Reads an operation as the planner last stored it. Only what has changed since is read anew, and once for all who ask. */
@Injectable()
export class OperationReader {
  private readonly known = new Map<string, Known>();
  /** The one that was used longest ago comes first. */
  private readonly operations = new Map<string, Operation>();
  private readonly readers = new Batcher(async (id, wishes: ('status' | 'operation')[]) => {
    const { known, operation } = await this.refresh(id, wishes.includes('operation'));
    this.known.set(id, known);
    if (operation) this.keep(id, operation);
    const reading = { operation, status: statusOf(known) };
    return wishes.map(() => reading);
  });

  constructor(private readonly store: Store) {}

  async status(id: string): Promise<OperationStatus> {
    return (await this.readers.join(id, 'status')).status;
  }

  /** The operation without its settled history. */
  read(id: string): Promise<Reading> {
    return this.readers.join(id, 'operation') as Promise<Reading>;
  }

  /** The operation with all its history, or at least that from a time on. This takes longer as it grows. */
  async whole(id: string, since = -Infinity): Promise<Reading> {
    const recent = await this.read(id);
    const { scenario, progress } = recent.operation;
    if (!progress.opening || progress.opening.until < since) return recent;
    const { known, operation } = await this.load(scenario, { time: since });
    return { operation, status: statusOf(known) };
  }

  private async refresh(id: string, isWanted: boolean): Promise<{ known: Known; operation?: Operation }> {
    const head = (await this.store.operations.find(id)) ?? noSuchOperation(id);
    const [known, operation] = [this.known.get(id), this.operations.get(id)];
    if (known?.head.revision !== head.revision || (isWanted && !operation))
      return this.load((await this.store.operations.scenarioOf(id)) ?? noSuchOperation(id));
    // With no step since, all that has been logged meanwhile is pending.
    const logged = await this.store.log.between(id, known.head.lastPosition, head.lastPosition);
    return { known: { ...known, head, backlog: logged.reduce(withEvent, known.backlog) }, operation };
  }

  private async load(scenario: Scenario, reach?: Reach): Promise<{ known: Known; operation: Operation }> {
    const { head, pending, state } = await this.store.steps.snapshot(scenario.id, undefined, reach);
    const operation = state?.progress
      ? resumeOperation(scenario, state.taken, state.progress as Progress)
      : openOperation(scenario);
    const { approval } = operation.conditions;
    const lastStep = {
      name: scenario.name,
      nextStart: nextStart(operation),
      needsPlan: needsPlan(operation),
      approval,
    };
    const none = { events: 0, latest: operation.progress.clock, hasNews: false };
    return { known: { head, lastStep, backlog: pending.map(({ event }) => event).reduce(withEvent, none) }, operation };
  }

  private keep(id: string, operation: Operation): void {
    this.operations.delete(id);
    this.operations.set(id, operation);
    for (const oldest of [...this.operations.keys()].slice(0, -MOST_CACHED_OPERATIONS)) this.operations.delete(oldest);
  }
}

function withEvent({ events, latest, hasNews }: Backlog, { type, time }: LifelineEvent): Backlog {
  return {
    events: events + 1,
    latest: Math.max(latest, Date.parse(time)),
    hasNews: hasNews || type !== 'lifeline.clock.advanced',
  };
}

function statusOf({ head, lastStep, backlog }: Known): OperationStatus {
  return {
    id: head.id,
    name: lastStep.name,
    clock: head.clock,
    ...lifecycleOf(head),
    now: formatTime(head.clock === 'wall' ? Date.now() : backlog.latest),
    nextRelease: lastStep.nextStart < Infinity ? formatTime(lastStep.nextStart) : null,
    version: head.lastVersion,
    sequence: head.lastSequence,
    revision: head.revision,
    pendingEvents: backlog.events,
    replanning:
      head.wakeAt !== null &&
      (head.stage !== 'archived' || !head.wakeAt.getTime()) &&
      head.wakeAt.getTime() <= Date.now(),
    stale: lastStep.needsPlan || backlog.hasNews,
    approval: lastStep.approval,
    alerts: Object.values(head.alerts),
  };
}
