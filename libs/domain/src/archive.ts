import type { CallRecords } from './calls.js';
import type { Decision } from './decisions.js';
import type { Doubt } from './doubts.js';
import type { LifelineEvent } from './events.js';
import type { Stage } from './lifecycle.js';
import type { PlanVersion, VersionSummary } from './plan.js';
import type { Scenario } from './scenario.js';
import { type SettledPart, withSettled } from './settled.js';
import type { HistoryEntry } from './views.js';

export interface ArchiveHead {
  kind: 'operation';
  scenario: Scenario;
  clock: 'wall' | 'events';
  createdAt: string;
  /** The planner's `Progress`; null before its first step. */
  progress: object | null;
  /** What its feeds have left in doubt, if anything. */
  doubts?: Doubt[];
  /** Its contacts, with their phone numbers, and who has been told what. */
  calls?: CallRecords;
  /** Unless it is running. */
  ended?: { stage: Exclude<Stage, 'running'>; at: string };
  /** Where its decisions are not numbered from 1 without a gap, because a deleted operation had its id. */
  lastSequence?: number;
  /** How many entries of each kind the whole operation has. */
  events: number;
  versions: number;
  decisions: number;
}

export interface ArchivedEvent {
  kind: 'event';
  position: number;
  /** Whether the planner has taken it in, and has since found it overruled. */
  state: 'pending' | 'taken' | 'superseded';
  sent: object;
  event: LifelineEvent;
}

export interface ArchivedVersion {
  kind: 'version';
  /** How far the log had been read when it was planned. */
  logPosition: number;
  summary: VersionSummary & Partial<Omit<HistoryEntry, 'change'>>;
  /** Missing only where the reader asked for other versions' plans. */
  plan?: PlanVersion;
  /** In a compact archive: the history that was settled with it, which its plan and later ones leave out. */
  settled?: SettledPart;
}

/** A whole operation as a stream: its head, then its events, versions and decisions, each in order. */
export type ArchiveEntry = ArchiveHead | ArchivedEvent | ArchivedVersion | { kind: 'decision'; decision: Decision };

export interface Archive extends Pick<ArchiveHead, 'scenario' | 'clock' | 'progress'> {
  /** The whole log, in the order in which it was stored. */
  events: LifelineEvent[];
  versions: ArchivedVersion['summary'][];
  plan?: PlanVersion;
}

/** What a replay or a fork needs. Of the plans, which are large, it keeps that of one version. */
export async function collectArchive(entries: AsyncIterable<ArchiveEntry>, keepPlanOf?: number): Promise<Archive> {
  let head: ArchiveHead | undefined;
  const rest: Pick<Archive, 'events' | 'versions' | 'plan'> = { events: [], versions: [] };
  const chains = new Map<number | undefined, SettledPart[]>();
  for await (const entry of entries) {
    if (entry.kind === 'operation') head = entry;
    if (entry.kind === 'event') rest.events.push(entry.event);
    if (entry.kind !== 'version') continue;
    rest.versions.push(entry.summary);
    const { plan, settled } = entry;
    if (settled) chains.set(settled.number, [settled, ...(chains.get(settled.opening?.part) ?? [])]);
    if (entry.summary.version === keepPlanOf)
      rest.plan = plan && withSettled(plan, chains.get(plan.settled?.part) ?? []);
  }
  if (!head) throw new Error('the archive has no head');
  return { scenario: head.scenario, clock: head.clock, progress: head.progress, ...rest };
}
