import { Injectable } from '@nestjs/common';
import { formatTime, type LifelineEvent, type OperationStatus, type Scenario } from '#domain';
import { needsPlan, nextStart, openOperation, type Operation, type Progress, resumeOperation } from '#operation';
import { Convoys, type OperationHead, Store } from '#store';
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

interface Known {
  head: OperationHead;
  operation: Operation;
  backlog: Backlog;
}

const MOST_CACHED_OPERATIONS = 50;

/** Reads an operation as the planner last stored it. Only what has changed since is read anew, and once for all who ask. */
@Injectable()
export class OperationReader {
  private readonly cache = new Map<string, Known>();
  private readonly readers = new Convoys(async (id, waiting: null[]) => {
    const known = await this.refresh(id, this.cache.get(id));
    if (!this.cache.has(id) && this.cache.size >= MOST_CACHED_OPERATIONS) this.cache.clear();
    this.cache.set(id, known);
    const reading: Reading = { operation: known.operation, status: statusOf(known) };
    return waiting.map(() => reading);
  });

  constructor(private readonly store: Store) {}

  read(id: string): Promise<Reading> {
    return this.readers.join(id, null);
  }

  private async refresh(id: string, known?: Known): Promise<Known> {
    const head = (await this.store.operations.find(id)) ?? noSuchOperation(id);
    if (known?.head.revision !== head.revision)
      return this.load((await this.store.operations.scenarioOf(id)) ?? noSuchOperation(id));
    // With no step since, all that has been logged meanwhile is pending.
    const logged = await this.store.log.between(id, known.head.lastPosition, head.lastPosition);
    return { ...known, head, backlog: logged.reduce(withEvent, known.backlog) };
  }

  private async load(scenario: Scenario): Promise<Known> {
    const { head, pending, state } = await this.store.steps.snapshot(scenario.id);
    const operation = state?.progress
      ? resumeOperation(scenario, state.taken, state.progress as Progress)
      : openOperation(scenario);
    const none = { events: 0, latest: operation.progress.clock, hasNews: false };
    return { head, operation, backlog: pending.map(({ event }) => event).reduce(withEvent, none) };
  }
}

function withEvent({ events, latest, hasNews }: Backlog, { type, time }: LifelineEvent): Backlog {
  return {
    events: events + 1,
    latest: Math.max(latest, Date.parse(time)),
    hasNews: hasNews || type !== 'lifeline.clock.advanced',
  };
}

function statusOf({ head, operation, backlog }: Known): OperationStatus {
  const next = nextStart(operation);
  return {
    id: head.id,
    name: operation.scenario.name,
    clock: head.clock,
    now: formatTime(head.clock === 'wall' ? Date.now() : backlog.latest),
    nextRelease: next < Infinity ? formatTime(next) : null,
    version: head.lastVersion,
    sequence: head.lastSequence,
    revision: head.revision,
    pendingEvents: backlog.events,
    replanning: head.wakeAt !== null && head.wakeAt.getTime() <= Date.now(),
    stale: needsPlan(operation) || backlog.hasNews,
    approval: operation.conditions.approval,
    alerts: Object.values(head.alerts),
  };
}
