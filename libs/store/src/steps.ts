import { type DataSource, type EntityManager, MoreThan } from 'typeorm';
import { attributionOf, type Decision, inTimeOrder, type LifelineEvent, type PlanVersion } from '#domain';
import { type AlertChanges, changeAlerts, newAlerts } from './alerts.js';
import { trackRecalls } from './calls/recalls.js';
import { DecisionRow, EventRow, OperationRow, PlanVersionRow, type StoredSummary } from './entities.js';
import { markEvents } from './event-rows.js';
import { insertAll, lockOperation, type OperationHead } from './operations.js';
import {
  lastPartOf,
  partNaming,
  type Reach,
  reopenedProgress,
  type Settling,
  storeReopening,
  storeSettling,
} from './settled-parts.js';
import { signal } from './signals.js';

interface LoggedEvent {
  position: number;
  event: LifelineEvent;
}

/** An operation at one moment, for the planner to take a step from. */
export interface Snapshot {
  head: OperationHead;
  pending: LoggedEvent[];
  /** Left out if the reader already has this revision. Progress is null before the first step. */
  state?: { progress: object | null; taken: LifelineEvent[] };
}

export interface StepResult {
  progress: object;
  /** The positions of the events that it took in. */
  taken: number[];
  /** The events that later ones have overruled, which no later step needs to read. */
  superseded?: LifelineEvent[];
  /** If it has reopened settled history: the last part that stays settled, or 0. */
  reopenedAfter?: number;
  wakeAt: Date | null;
  publication?: { plan: PlanVersion; decisions: Decision[]; settled?: Settling };
  alerts?: AlertChanges;
  /** When it is too late to store it, in epoch milliseconds. */
  expiresAt?: number;
  /** Asked under the lock, if events have come since the snapshot: must the step be made again? */
  isOvertakenBy(news: LifelineEvent[]): boolean;
}

const LONGEST_COMMIT_MS = 5000;

class Expired extends Error {}

export class Steps {
  constructor(private readonly database: DataSource) {}

  /** With `reach`, its state has that much of the settled history put back. */
  snapshot(id: string, knownRevision?: number, reach?: Reach): Promise<Snapshot> {
    return this.database.transaction('REPEATABLE READ', async (manager) => {
      const head = await manager.findOneByOrFail(OperationRow, { id });
      const events = (which: string) =>
        manager.query<LoggedEvent[]>(
          `SELECT position, event FROM events WHERE operation_id = $1 AND ${which} ORDER BY position`,
          [id],
        );
      const pending = await events('NOT taken');
      if (head.revision === knownRevision) return { head, pending };
      const stored = await manager.findOneOrFail(OperationRow, {
        where: { id },
        select: { id: true, progress: true },
      });
      const progress = reach ? await reopenedProgress(manager, id, stored.progress, reach) : stored.progress;
      const settled = reach ? ` OR settled_in > ${lastPartOf(progress) ?? 0}` : '';
      const standing = await events(`(taken AND NOT superseded${settled})`);
      return { head, pending, state: { progress, taken: standing.map(({ event }) => event) } };
    });
  }

  /** The oldest settled part that holds one of these names. */
  partNaming(id: string, names: string[]): Promise<number | undefined> {
    return partNaming(this.database, id, names);
  }

  countPending(): Promise<number> {
    return this.database.manager.countBy(EventRow, { taken: false });
  }

  /**
   * Stores a step with its plan version and its decisions, all or nothing. False if it came too late to count:
   * the revision fences off a planner that another has taken over from.
   */
  commit({ head: from, pending }: Snapshot, step: StepResult): Promise<boolean> {
    const stored = this.database.transaction(async (manager) => {
      const operationId = from.id;
      const head = await lockOperation(manager, operationId);
      if (head.revision !== from.revision) return false;
      const news = await manager.find(EventRow, {
        where: { operationId, position: MoreThan(from.lastPosition) },
        order: { position: 'ASC' },
      });
      if (news.length && step.isOvertakenBy(news.map(({ event }) => event as LifelineEvent))) return false;

      const { plan, decisions = [], settled } = step.publication ?? {};
      if (step.reopenedAfter !== undefined) await storeReopening(manager, operationId, step.reopenedAfter);
      await markEvents(manager, operationId, step);
      if (settled) await storeSettling(manager, operationId, settled);
      if (plan) {
        const positions = new Set(step.taken);
        const taken = pending.filter(({ position }) => positions.has(position)).map(({ event }) => event);
        const summary = summaryOf(plan, taken, decisions);
        await insertAll(manager, PlanVersionRow, [
          { operationId, version: plan.version, logPosition: from.lastPosition, summary, plan },
        ]);
        await insertAll(
          manager,
          DecisionRow,
          decisions.map((decision) => ({ operationId, sequence: decision.sequence, decision })),
        );
        await signal(manager, 'decisions', operationId);
        await trackRecalls(manager, operationId, decisions, taken);
      }
      await manager.update(OperationRow, operationId, {
        progress: step.progress,
        revision: head.revision + 1,
        lastVersion: plan?.version ?? head.lastVersion,
        lastSequence: head.lastSequence + decisions.length,
        wakeAt: news.length || pending.length > step.taken.length ? new Date(0) : step.wakeAt,
      });
      await changeAlerts(manager, operationId, newAlerts(head, step.alerts ?? {}));
      if (step.expiresAt !== undefined) await commitBy(manager, step.expiresAt);
      return true;
    });
    return stored.catch((error: unknown) => {
      if (error instanceof Expired) return false;
      throw error;
    });
  }
}

/** Comes last in a transaction. The clock catches a process that froze before it, and Postgres one that freezes after. */
async function commitBy(manager: EntityManager, time: number): Promise<void> {
  await manager.query(`SET LOCAL idle_in_transaction_session_timeout = ${LONGEST_COMMIT_MS}`);
  if (Date.now() > time) throw new Expired();
}

function summaryOf(plan: PlanVersion, taken: LifelineEvent[], decisions: Decision[]): StoredSummary {
  const { version, at, causes, seconds, changed, status, measures, score, bound, followsRepair, searchedOn } = plan;
  const [added, cancelled, released] = ['planned', 'cancelled', 'released'].map(
    (verb) => decisions.filter(({ type }) => type === `lifeline.dispatch.${verb}`).length,
  );
  const events = inTimeOrder(taken).map((event) => ({ ...attributionOf(event), type: event.type, data: event.data }));
  const dispatches = { added, changed: changed - added - cancelled, cancelled, released };
  return {
    version,
    at,
    causes,
    seconds,
    changed,
    changedTrips: plan.changedTrips,
    status,
    measures,
    score,
    bound,
    followsRepair,
    searchedOn,
    events,
    dispatches,
  };
}
