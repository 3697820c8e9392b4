import { changeCounts, diffDispatches, formatTime, type VersionSummary } from '#domain';
import { dispatchesOf, type Operation } from '../operation.js';
import type { HeardEvent } from './heard-events.js';

/** The versions of a replay. */
export class VersionLog {
  readonly versions: VersionSummary[] = [];

  constructor(private readonly onVersion?: (version: VersionSummary) => void) {}

  /** Makes a version of a step, unless it had no news and changed no dispatch. */
  note(before: Operation, after: Operation, heard: readonly HeardEvent[], seconds = 0): void {
    const counts = changeCounts(diffDispatches(dispatchesOf(before), dispatchesOf(after)));
    if (this.versions.length && !heard.length && !counts.changed) return;
    const [at, causes] = [formatTime(after.progress.clock), heard.map(({ event }) => event.id)];
    const version = { version: this.versions.length + 1, at, causes, seconds, ...counts };
    this.versions.push(version);
    this.onVersion?.(version);
  }
}
