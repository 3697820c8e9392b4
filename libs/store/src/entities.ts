import { Column, Entity, Index, PrimaryColumn } from 'typeorm';
import type { Alert, AlertKind, HistoryEntry, Stage } from '#domain';

export const CLOCKS = ['wall', 'events'] as const;
export type Clock = (typeof CLOCKS)[number];

// Documents are `json`, not `jsonb`, which would reorder their fields and refuse some valid text.

@Entity('operations')
export class OperationRow {
  @PrimaryColumn('text') id!: string;
  @Column('text') clock!: Clock;
  @Column('text', { default: 'running' }) stage!: Stage;
  @Column('timestamptz', { name: 'ended_at', nullable: true }) endedAt!: Date | null;
  /** Tells this operation from deleted ones with its id. Whatever is cached by id must be cached by this too. */
  @Column('integer', { default: 1 }) generation!: number;
  @Column('json', { select: false }) scenario!: object;
  @Column('json', { select: false, nullable: true }) progress!: object | null;
  /** Rises with every step, so that a step made from an older state is noticed. */
  @Column('integer', { default: 0 }) revision!: number;
  @Column('integer', { name: 'last_position', default: 0 }) lastPosition!: number;
  @Column('integer', { name: 'last_version', default: 0 }) lastVersion!: number;
  @Column('integer', { name: 'last_sequence', default: 0 }) lastSequence!: number;
  /** When the planner next has work here; null if only news can give it any. */
  @Column('timestamptz', { name: 'wake_at', nullable: true }) wakeAt!: Date | null;
  @Column('jsonb', { default: {} }) alerts!: Partial<Record<AlertKind, Alert>>;
  @Column('timestamptz', { name: 'created_at', default: () => 'now()' }) createdAt!: Date;
}

@Entity('events')
@Index('events_once', ['key', 'operationId'], { unique: true })
@Index('events_introducing', ['operationId', 'position'], { where: 'introduces IS NOT NULL' })
@Index('events_pending', ['operationId', 'position'], { where: 'NOT taken' })
@Index('events_standing', ['operationId', 'position'], { where: 'taken AND NOT superseded' })
@Index('events_settled', ['operationId', 'settledIn'], { where: 'settled_in IS NOT NULL' })
export class EventRow {
  @PrimaryColumn('text', { name: 'operation_id' }) operationId!: string;
  @PrimaryColumn('integer') position!: number;
  /** A hash of `source` and `id`, which may be too long to index. */
  @Column('text') key!: string;
  /** As it was sent, and as it was understood. */
  @Column('json') sent!: object;
  @Column('json') event!: object;
  /** The kind of thing that it brings into being, which later events may name. */
  @Column('text', { nullable: true }) introduces!: string | null;
  /** Whether the planner has taken it in. */
  @Column('boolean', { default: false }) taken!: boolean;
  /** Whether later statements have overruled it, so that a restart need not read it. */
  @Column('boolean', { default: false }) superseded!: boolean;
  /** The settled part that has made it superseded, for as long as that is not reopened. */
  @Column('integer', { name: 'settled_in', nullable: true }) settledIn?: number | null;
}

@Entity('plan_versions')
export class PlanVersionRow {
  @PrimaryColumn('text', { name: 'operation_id' }) operationId!: string;
  @PrimaryColumn('integer') version!: number;
  /** How far the log had been read when this version was planned. */
  @Column('integer', { name: 'log_position' }) logPosition!: number;
  @Column('json') summary!: StoredSummary;
  @Column('json', { select: false }) plan!: object;
}

/** Versions from before the events and the counts were kept lack them. */
export type StoredSummary = Omit<HistoryEntry, 'change' | Later> & Partial<Pick<HistoryEntry, Later>>;
type Later = 'bound' | 'events' | 'dispatches';

@Entity('decisions')
@Index('decisions_outbox', ['operationId', 'sequence'], { where: 'NOT relayed' })
export class DecisionRow {
  @PrimaryColumn('text', { name: 'operation_id' }) operationId!: string;
  @PrimaryColumn('integer') sequence!: number;
  @Column('json') decision!: object;
  /** Whether Kafka has it. */
  @Column('boolean', { default: false }) relayed!: boolean;
  /** Whether Kafka once had it, and lost it. */
  @Column('boolean', { default: false }) resent!: boolean;
  /** An order of another installation, which this one never sends. */
  @Column('boolean', { default: false }) imported!: boolean;
  @Column('timestamptz', { name: 'stored_at', default: () => 'now()' }) storedAt!: Date;
}

export const ENTITIES = [OperationRow, EventRow, PlanVersionRow, DecisionRow];
