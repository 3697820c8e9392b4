import type { DataSource } from 'typeorm';
import {
  type ArchivedEvent,
  type ArchivedVersion,
  type ArchiveEntry,
  type ArchiveHead,
  type Decision,
  InputError,
} from '#domain';
import { CALL_RECORDS } from './calls/call-records.js';
import { OperationRow } from './entities.js';
import type { OperationHead } from './operations.js';
import { partSettledWith, reopenedProgress, withHistory } from './settled-parts.js';

export interface Selection {
  /** The versions whose plans to read; all by default. */
  plans?: number[];
  decisions?: boolean;
  /** Whether settled history comes once, and not in every plan. The latest plan is whole, as the progress is. */
  compact?: boolean;
}

const PAGE = { events: 2000, versions: 10, decisions: 1000 };

type Moment = Omit<ArchiveHead, 'kind' | 'createdAt'> &
  Pick<OperationHead, 'generation' | 'stage' | 'endedAt' | 'lastSequence'> & {
    createdAt: Date;
    pending: number[];
    standing: number[];
  };

/**
 * All that can change is read in one statement. The rest is only ever added to, and is read page by page up to
 * where it stood then, so a slow reader holds no connection and a running operation is not held up.
 */
export async function readStored(
  database: DataSource,
  id: string,
  { plans, decisions = true, compact }: Selection,
): Promise<AsyncGenerator<ArchiveEntry> | undefined> {
  const moments = await database.query<Moment[]>(
    `SELECT scenario, clock, created_at AS "createdAt", progress,
       last_position AS events, last_version AS versions, last_sequence AS "lastSequence",
       (SELECT count(*)::integer FROM decisions WHERE operation_id = $1) AS decisions,
       generation, stage, ended_at AS "endedAt",
       (SELECT doubts FROM feed_doubts WHERE operation_id = $1) AS doubts, ${CALL_RECORDS} AS calls,
       ARRAY(SELECT position FROM events WHERE operation_id = $1 AND NOT taken) AS pending,
       ARRAY(SELECT position FROM events WHERE operation_id = $1 AND (taken AND NOT superseded OR settled_in > 0)) AS standing
     FROM operations WHERE id = $1`,
    [id],
  );

  if (!moments.length) return undefined;
  const [{ generation, ...stored }] = moments;

  async function* rows<Row>(sql: string, last: number, page: number, ...more: unknown[]): AsyncGenerator<Row> {
    for (let after = 0; after < last; after += page) {
      const found = await database.query<Row[]>(sql, [id, after + 1, Math.min(last, after + page), ...more]);
      if (!(await database.manager.existsBy(OperationRow, { id, generation })))
        throw InputError.at('', `the operation ${JSON.stringify(id)} was deleted while it was being read`);
      yield* found;
    }
  }

  async function* entries(moment: typeof stored): AsyncGenerator<ArchiveEntry> {
    const { pending, standing, createdAt, doubts, calls, stage, endedAt, lastSequence, ...head } = moment;
    yield {
      kind: 'operation',
      createdAt: createdAt.toISOString(),
      ...head,
      progress: await reopenedProgress(database, id, head.progress),
      ...(doubts?.length && { doubts }),
      ...(calls && { calls }),
      ...(stage !== 'running' && endedAt && { ended: { stage, at: endedAt.toISOString() } }),
      ...(lastSequence !== head.decisions && { lastSequence }),
    };
    const [isPending, isStanding] = [new Set(pending), new Set(standing)];
    for await (const { position, sent, event } of rows<ArchivedEvent>(EVENTS, head.events, PAGE.events)) {
      const state = isPending.has(position) ? 'pending' : isStanding.has(position) ? 'taken' : 'superseded';
      yield { kind: 'event', position, state, sent, event };
    }
    const versions = rows<ArchivedVersion>(VERSIONS, head.versions, PAGE.versions, plans ?? null);
    for await (const { logPosition, summary, plan } of versions) {
      const version = { kind: 'version', logPosition, summary } as const;
      if (compact && plan && plan.version < head.versions)
        yield { ...version, plan, settled: await partSettledWith(database, id, plan) };
      else yield { ...version, plan: plan ? await withHistory(database, id, plan) : undefined };
    }
    if (!decisions) return;
    for await (const { decision } of rows<{ decision: Decision }>(DECISIONS, lastSequence, PAGE.decisions))
      yield { kind: 'decision', decision };
  }

  return entries(stored);
}

const EVENTS = `SELECT position, sent, event FROM events
  WHERE operation_id = $1 AND position BETWEEN $2 AND $3 ORDER BY position`;
const VERSIONS = `SELECT log_position AS "logPosition", summary,
    CASE WHEN $4::int[] IS NULL OR version = ANY($4) THEN plan END AS plan
  FROM plan_versions WHERE operation_id = $1 AND version BETWEEN $2 AND $3 ORDER BY version`;
const DECISIONS = `SELECT decision FROM decisions
  WHERE operation_id = $1 AND sequence BETWEEN $2 AND $3 ORDER BY sequence`;
