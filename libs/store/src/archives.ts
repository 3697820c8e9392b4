import { type DataSource, type EntityManager, QueryFailedError } from 'typeorm';
import { type Archive, type ArchiveEntry, type ArchiveHead, collectArchive, InputError, type Stage } from '#domain';
import { Introductions } from './admission.js';
import { readStored, type Selection } from './archive-reading.js';
import { restoreCallRecords } from './calls/call-records.js';
import { saveDoubts } from './doubts.js';
import { DecisionRow, OperationRow, PlanVersionRow, type StoredSummary } from './entities.js';
import { insertEvents, type NewEventRow, storedKey } from './event-rows.js';
import { firstCounters } from './generations.js';
import { insertAll } from './operations.js';
import { insertPart } from './settled-parts.js';
import { signal } from './signals.js';

export type ImportReceipt = Pick<ArchiveHead, 'clock' | 'events' | 'versions' | 'decisions'> & { id: string };

const WAYS_OUT = {
  running: '',
  ended: ', which has ended. Choose another id, or have an admin resume or delete that one',
  archived: ', which is archived. Choose another id, or have an admin restore or delete that one',
};

export class IdTaken extends InputError {
  constructor(id: string, stage: Stage = 'running') {
    super([{ field: 'id', message: `there is already an operation ${JSON.stringify(id)}${WAYS_OUT[stage]}` }]);
  }
}

const ROWS_IN_MEMORY = 1000;

/** Whole operations, on their way out of the database and into it. */
export class Archives {
  constructor(private readonly database: DataSource) {}

  /** An operation as it stands now. Undefined if there is none. */
  async read(id: string, selection: Selection = {}): Promise<AsyncGenerator<ArchiveEntry> | undefined> {
    return id.includes('\0') ? undefined : readStored(this.database, id, selection);
  }

  /** What a replay or a fork needs, with the plan of one version. */
  async collect(id: string, version?: number): Promise<Archive> {
    const entries = await this.read(id, { decisions: false, plans: version ? [version] : [] });
    if (!entries) throw InputError.at('', `there is no operation ${JSON.stringify(id)}`);
    return collectArchive(entries, version);
  }

  /** Stores all of an operation, or nothing if the stream fails. Its decisions count as sent: they are old orders. */
  restore(entries: AsyncIterable<ArchiveEntry>): Promise<ImportReceipt> {
    return this.database.transaction(async (manager) => {
      let head: ArchiveHead | undefined;
      let operationId = '';
      const introductions = new Introductions();
      const [events, decisions]: [NewEventRow[], Partial<DecisionRow>[]] = [[], []];
      const flush = async () => {
        await insertEvents(manager, operationId, events.splice(0)).catch(explainRepeat);
        await insertAll(manager, DecisionRow, decisions.splice(0));
      };
      for await (const entry of entries) {
        if (entry.kind === 'operation') operationId = await insertHead(manager, (head = entry));
        else if (entry.kind === 'event') {
          const { position, sent, event, state } = entry;
          const flags = { taken: state !== 'pending', superseded: state === 'superseded' };
          events.push({ position, key: storedKey(event), sent, event, introduces: introductions.add(event), ...flags });
        } else if (entry.kind === 'version') {
          const { logPosition, summary, plan } = entry;
          const row = { operationId, version: summary.version, logPosition, summary: summary as StoredSummary, plan };
          await insertAll(manager, PlanVersionRow, [row]);
          if (entry.settled) await insertPart(manager, operationId, entry.settled);
        } else
          decisions.push({
            operationId,
            sequence: entry.decision.sequence,
            decision: entry.decision,
            relayed: true,
            imported: true,
          });
        if (events.length + decisions.length >= ROWS_IN_MEMORY) await flush();
      }
      if (!head) throw new Error('the archive has no head');
      await flush();
      await signal(manager, 'work', operationId);
      return {
        id: operationId,
        clock: head.clock,
        events: head.events,
        versions: head.versions,
        decisions: head.decisions,
      };
    });
  }
}

async function insertHead(manager: EntityManager, head: ArchiveHead): Promise<string> {
  const { scenario, clock, progress, createdAt, events, versions, decisions, ended } = head;
  const { generation, revision, lastSequence } = await firstCounters(manager, scenario.id);
  const sequence = Math.max(head.lastSequence ?? decisions, lastSequence);
  const lifecycle = [ended?.stage ?? 'running', ended?.at, generation, revision];
  const inserted = await manager.query<unknown[]>(
    `INSERT INTO operations (id, clock, scenario, progress, created_at, last_position, last_version, last_sequence,
       stage, ended_at, generation, revision, wake_at)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, 'epoch') ON CONFLICT DO NOTHING RETURNING id`,
    [scenario.id, clock, scenario, progress, createdAt, events, versions, sequence, ...lifecycle],
  );
  if (!inserted.length)
    throw new IdTaken(scenario.id, (await manager.findOneBy(OperationRow, { id: scenario.id }))?.stage);
  if (head.calls) await restoreCallRecords(manager, scenario.id, head.calls);
  if (head.doubts) await saveDoubts(manager, scenario.id, head.doubts);
  return scenario.id;
}

function explainRepeat(error: unknown): never {
  const isRepeat = error instanceof QueryFailedError && error.message.includes('events_once');
  throw isRepeat ? InputError.at('', 'holds two events with the same source and id') : error;
}
