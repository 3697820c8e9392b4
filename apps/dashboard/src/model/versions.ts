import type { HistoryEntry, Measures } from '#domain';
import { sum } from './lists.js';

export const newsOf = ({ events }: HistoryEntry) => events.filter(({ type }) => type !== 'lifeline.clock.advanced');

/** Urgent news gets a quick repair first. The search that then improves on it names the same causes, but takes no event. */
export const isFollowUp = ({ causes, events }: HistoryEntry) => causes.length > 0 && !events.length;

/** A version in which time passed and nothing else happened. */
export const isRoutine = (entry: HistoryEntry) => entry.version > 1 && !entry.changed && !newsOf(entry).length;

/** What a version came to once its follow-ups are counted in: the repair alone would overstate what the news cost. */
export function upshotOf(entry: HistoryEntry, history: HistoryEntry[]): { change: Measures; improvedIn?: number } {
  const later = history.filter(({ version }) => version > entry.version);
  const followUps = later.filter((other) => isFollowUp(other) && other.causes[0] === entry.causes[0]);
  const net = (measure: keyof Measures) => sum([entry, ...followUps], ({ change }) => change[measure]);
  return {
    change: { cost: net('cost'), lateness: net('lateness'), unmet: net('unmet'), co2Kg: net('co2Kg') },
    improvedIn: followUps.at(-1)?.version,
  };
}
