import { z } from 'zod';
import {
  type ArchiveEntry,
  type ArchiveHead,
  callRecordsSchema,
  doubtSchema,
  InputError,
  parse,
  planVersionSchema,
  readEvent,
  record,
  scenarioSchema,
  versionSummarySchema,
} from '#domain';
import { within } from '../reading.js';
import { settledPartSchema } from './settled-part.js';

const count = z.int32().min(0);
const document = z.looseObject({});

const headSchema = record({
  kind: z.literal('operation', 'must be "operation"'),
  scenario: scenarioSchema,
  clock: z.enum(['wall', 'events']),
  createdAt: z.iso.datetime(),
  progress: document.nullable(),
  doubts: z.array(doubtSchema).optional(),
  calls: callRecordsSchema.optional(),
  ended: record({ stage: z.enum(['ended', 'archived']), at: z.iso.datetime() }).optional(),
  lastSequence: count.optional(),
  events: count,
  versions: count,
  decisions: count,
});

const entrySchema = z.discriminatedUnion('kind', [
  record({
    kind: z.literal('event'),
    position: count,
    state: z.enum(['pending', 'taken', 'superseded']),
    sent: document,
    event: document,
  }),
  record({
    kind: z.literal('version'),
    logPosition: count,
    summary: versionSummarySchema,
    plan: planVersionSchema,
    settled: settledPartSchema.optional(),
  }),
  record({ kind: z.literal('decision'), decision: z.object({ sequence: count, type: z.string(), data: document }) }),
]);

const KINDS = ['event', 'version', 'decision'] as const;

/** Checks that each entry is well formed and is the one that is due. Entries pass on unchanged, field order and all. */
export class Entries {
  private head?: ArchiveHead;
  private readonly seen = { event: 0, version: 0, decision: 0 };
  private sequence = 0;
  private readonly parts = new Set<number | undefined>([undefined]);

  next(value: unknown): ArchiveEntry {
    if (!this.head) {
      parse(headSchema, value);
      return (this.head = value as ArchiveHead);
    }
    const entry = parse(entrySchema, value);
    const found = `${entry.kind} ${numberOf(entry)}`;
    if (found !== this.due() && !this.isAfterGap(entry))
      throw InputError.at('', `holds ${found} where ${this.due() ?? 'the end'} is due`);
    this.seen[entry.kind]++;
    if (entry.kind === 'decision') this.sequence = entry.decision.sequence;
    if (entry.kind === 'version' && entry.summary.version !== entry.plan.version)
      throw InputError.at('summary.version', `must be the plan's, ${entry.plan.version}`);
    if (entry.kind === 'version') this.checkHistory(entry);
    if (entry.kind === 'event') checkEvent(entry, this.head);
    return value as ArchiveEntry;
  }

  /** The entry that must come next, if any. */
  due(): string | undefined {
    const { head, seen } = this;
    if (!head) return 'the operation';
    const kind = KINDS.find((one) => seen[one] < head[`${one}s`]);
    return kind && `${kind} ${(kind === 'decision' ? this.sequence : seen[kind]) + 1}`;
  }

  private checkHistory({ plan, settled }: Extract<z.infer<typeof entrySchema>, { kind: 'version' }>): void {
    if (settled?.number === plan.version && this.parts.has(settled.opening?.part)) this.parts.add(settled.number);
    else if (settled) throw InputError.at('settled', 'does not follow on from the history before it');
    if (!this.parts.has(plan.settled?.part))
      throw InputError.at('plan.settled.part', 'names history that the file lacks');
  }

  private isAfterGap(entry: z.infer<typeof entrySchema>): boolean {
    if (entry.kind !== 'decision' || !this.due()?.startsWith('decision')) return false;
    const { sequence } = entry.decision;
    return sequence > this.sequence && sequence <= (this.head?.lastSequence ?? 0);
  }
}

function numberOf(entry: z.infer<typeof entrySchema>): number {
  if (entry.kind === 'event') return entry.position;
  return entry.kind === 'version' ? entry.plan.version : entry.decision.sequence;
}

function checkEvent({ event }: { event: object }, { scenario }: ArchiveHead): void {
  const { subject } = within('event', () => readEvent({ specversion: '1.0', ...event }));
  if (subject !== scenario.id) throw InputError.at('event.subject', `must be ${JSON.stringify(scenario.id)}`);
}
