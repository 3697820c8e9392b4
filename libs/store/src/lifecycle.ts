import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DataSource, EntityManager } from 'typeorm';
import {
  describeStage,
  formatTime,
  InputError,
  refusalByStage,
  type LifelineEvent,
  type Scenario,
  type Transition,
  TRANSITIONS,
} from '#domain';
import { alertToRecalls } from './calls/open-recalls.js';
import { OperationRow } from './entities.js';
import { insertEvents, storedKey } from './event-rows.js';
import { keepCounters, lockId, successorOf } from './generations.js';
import { isOfDeleted, type OperationHead } from './operations.js';
import { signal } from './signals.js';

/** The operation is not at a stage that allows what was asked. */
export class StageConflict extends Error {}

export interface Deletion {
  id: string;
  events: number;
  versions: number;
  experiments: number;
  /** What consumers will never get, which only a forced deletion leaves. */
  undelivered: Undelivered;
}

interface Undelivered {
  /** Decisions that Kafka lacks. */
  decisions: number;
  /** Whether the planner has yet to cancel what had not left. */
  cancellations: boolean;
}

const POLL_MS = 200;
const FIRST_STEP = { running: 'end it first', archived: 'restore it first', ended: undefined };

/** Ends, resumes, archives, restores and deletes operations. Each gives undefined where there is no such operation. */
export class Lifecycles {
  constructor(private readonly database: DataSource) {}

  /** Asking twice does no harm. The planner cancels what has not left when it reads the event that this logs. */
  change(id: string, transition: Transition, by: { author?: string; reason?: string } = {}) {
    const { from, to, event: type } = TRANSITIONS[transition];
    return this.database.transaction(async (manager): Promise<OperationHead | undefined> => {
      const head = await lockIfAny(manager, id);
      if (!head || head.stage === to) return head;
      if (head.stage !== from) {
        const advice = transition === 'restore' ? 'only an archived one can be restored' : FIRST_STEP[head.stage];
        throw new StageConflict(
          sentence(`${describeStage(id, head.stage)}; ${transition === 'end' ? 'it has ended already' : advice}`),
        );
      }
      const changes: Partial<OperationHead> = { stage: to };
      if (type) {
        const time = await timeOf(manager, head);
        const { author, reason } = by;
        const envelope = { id: randomUUID(), source: 'lifeline', type, subject: id, time: formatTime(time) };
        const event: LifelineEvent = {
          ...envelope,
          ...(author && { author }),
          data: reason ? { reason } : {},
        };
        const position = head.lastPosition + 1;
        const row = { position, key: storedKey(event), sent: { specversion: '1.0', ...event }, event };
        await insertEvents(manager, id, [{ ...row, introduces: null, taken: false, superseded: false }]);
        const endedAt = to === 'ended' ? new Date(time) : null;
        Object.assign(changes, { lastPosition: position, wakeAt: new Date(0), endedAt });
      }
      if (to === 'archived') changes.alerts = {};
      await manager.update(OperationRow, id, changes);
      if (transition === 'restore') await alertToRecalls(manager, id);
      await signal(manager, 'work', id);
      return { ...head, ...changes };
    });
  }

  /** Removes all of an ended or archived operation, once consumers have all its decisions, or by `force`. */
  async delete(id: string, { force = false, waitMs = 0, usesKafka = false } = {}): Promise<Deletion | undefined> {
    for (const deadline = Date.now() + waitMs; ; await sleep(POLL_MS)) {
      const isLastTry = Date.now() >= deadline;
      const outcome = await this.database.transaction(async (manager) => {
        if (!id.includes('\0')) await lockId(manager, id);
        const head = await lockIfAny(manager, id);
        if (!head) return undefined;
        if (head.stage === 'running')
          throw new StageConflict(sentence(`${describeStage(id, 'running')}; end it first`));
        const undelivered = await undeliveredOf(manager, id, usesKafka);
        const isTold = !undelivered.decisions && !undelivered.cancellations;
        if (isTold || (force && isLastTry)) return remove(manager, head, undelivered);
        if (!isLastTry) return 'wait';
        const obstacle = undelivered.cancellations
          ? 'No planner has cancelled its dispatches yet'
          : `Kafka has yet to get ${undelivered.decisions} of its decisions`;
        throw new StageConflict(`${obstacle}, so ${JSON.stringify(id)} was not deleted. Try again later, or force it.`);
      });
      if (outcome !== 'wait') return outcome;
    }
  }

  /** Whether an operation with this id was ever deleted. */
  async wasDeleted(id: string): Promise<boolean> {
    return (await successorOf(this.database.manager, id)) !== undefined;
  }
}

/** Refuses what an operation does not take at its stage, and what was read for a deleted one with its id. */
export function stageCheck(head: OperationHead, scenario: Scenario): (event: LifelineEvent) => InputError | undefined {
  return ({ type }) => {
    const refusal = isOfDeleted(scenario, head)
      ? `the operation ${JSON.stringify(head.id)} was deleted`
      : refusalByStage(head, type);
    return refusal === undefined ? undefined : InputError.at('subject', refusal);
  };
}

const sentence = (text: string) => `${text[0].toUpperCase()}${text.slice(1)}.`;

async function lockIfAny(manager: EntityManager, id: string): Promise<OperationHead | undefined> {
  if (id.includes('\0')) return undefined;
  return (await manager.findOne(OperationRow, { where: { id }, lock: { mode: 'for_no_key_update' } })) ?? undefined;
}

/** Never before the last end, so that a resumption overrules it whichever machine's clock is ahead. */
async function timeOf(manager: EntityManager, { id, clock, endedAt }: OperationHead): Promise<number> {
  if (clock === 'wall') return Math.max(Date.now(), endedAt?.getTime() ?? 0);
  const row = await manager.findOneOrFail(OperationRow, {
    where: { id },
    select: { id: true, scenario: true, progress: true },
  });
  const pending = await manager.query<{ event: LifelineEvent }[]>(
    'SELECT event FROM events WHERE operation_id = $1 AND NOT taken',
    [id],
  );
  const reached =
    (row.progress as { clock: number } | null)?.clock ?? Date.parse((row.scenario as Scenario).time.start);
  return pending.reduce((latest, { event }) => Math.max(latest, Date.parse(event.time)), reached);
}

/** An installation that has never had a broker keeps its whole outbox, which nobody waits for. */
async function undeliveredOf(manager: EntityManager, id: string, usesKafka: boolean): Promise<Undelivered> {
  const [undelivered] = await manager.query<Undelivered[]>(
    `SELECT (SELECT count(*)::integer FROM decisions WHERE operation_id = $1 AND NOT relayed
         AND ($2 OR EXISTS (SELECT FROM decision_topic WHERE cardinality(ends) > 0))) AS decisions,
       EXISTS (SELECT FROM events WHERE operation_id = $1 AND NOT taken AND strpos(event::text, $3) > 0) AS cancellations`,
    [id, usesKafka, `"type":"${TRANSITIONS.end.event}"`],
  );
  return undelivered;
}

async function remove(manager: EntityManager, head: OperationHead, undelivered: Undelivered): Promise<Deletion> {
  const { id, lastPosition: events, lastVersion: versions } = head;
  await keepCounters(manager, head);
  // An experiment holds a copy of its operation. Simulators drop the tickets of a job that is gone.
  const [, experiments] = await manager.query<[unknown, number]>('DELETE FROM jobs WHERE $1 = ANY(operations)', [id]);
  // Parked messages are rejected, so that their senders hear of it and a later operation does not take them.
  await manager.query('UPDATE siding SET reason = $2, refusal = NULL, awaits = NULL WHERE awaits = $1', [
    id,
    'subject: the operation was deleted',
  ]);
  await manager.delete(OperationRow, id);
  await signal(manager, 'decisions', id);
  return { id, events, versions, experiments, undelivered };
}
