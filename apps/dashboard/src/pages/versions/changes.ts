import { groupBy } from '#collections';
import type { Dispatch, PlanDiff } from '#domain';
import { sortedBy } from '../../model/lists.js';
import type { Trip } from '../../model/trips.js';
import type { Tone } from '../../ui/notice.js';

export interface Change {
  what: string;
  tone: Tone;
  after: Trip;
  before?: Trip;
}

type Verdict = Pick<Change, 'what' | 'tone'>;

const SETBACKS: Partial<Record<string, string>> = { recalled: 'Turned back', delayed: 'Held up', lost: 'Lost' };
const CHANGED: Verdict = { what: 'Changed', tone: 'info' };

function alteration({ before, after }: PlanDiff['changed'][number]): Verdict {
  const setback = before.status === after.status ? undefined : SETBACKS[after.status ?? ''];
  if (setback) return { what: setback, tone: 'bad' };
  if (after.status === 'arrived') return { ...CHANGED, what: 'Arrived' };
  if (after.confirmed && !before.confirmed) return { ...CHANGED, what: 'Confirmed' };
  return after.pinned === before.pinned ? CHANGED : { ...CHANGED, what: after.pinned ? 'Pinned' : 'Unpinned' };
}

/** The dispatches that a diff tells of, as they were and as they are. */
export function touchedBy({ added, changed, cancelled, released }: PlanDiff): [Dispatch[], Dispatch[]] {
  const altered = changed.map(({ after }) => after);
  const told = new Set([...added, ...altered].map(({ id }) => id));
  const left = released.filter(({ id }) => !told.has(id));
  return [
    [...cancelled, ...changed.map(({ before }) => before), ...left],
    [...added, ...altered, ...left],
  ];
}

/** One change for each trip, however many of its legs differ. What befell vehicles on the road comes first. */
export function changesOf(diff: PlanDiff, earlier: Trip[], later: Trip[]): Change[] {
  const verdicts = new Map([
    ...[...diff.added, ...diff.cancelled].map(({ id }) => [id, CHANGED] as const),
    ...diff.changed.map((change) => [change.after.id, alteration(change)] as const),
  ]);
  const released = new Set(diff.released.map(({ id }) => id));
  const [was, is] = [earlier, later].map((trips) => new Map(trips.map((trip) => [trip.key, trip])));
  const changes: Change[] = earlier
    .filter(({ key }) => !is.has(key))
    .map((after) => ({ what: 'Cancelled', tone: 'warn', after }));
  const leaving: Change[] = [];
  for (const after of later) {
    const before = was.get(after.key);
    const legs = [...after.legs, ...(before?.legs ?? [])];
    const found = groupBy(
      legs.flatMap(({ dispatch }) => verdicts.get(dispatch.id) ?? []),
      ({ what }) => what,
    );
    const kinds = [...found.values()].map(([verdict]) => verdict);
    if (!before) changes.push({ what: 'Added', tone: 'good', after });
    else if (kinds.length)
      changes.push({
        ...(kinds.find(({ tone }) => tone === 'bad') ?? (kinds.length > 1 ? CHANGED : kinds[0])),
        before,
        after,
      });
    else if (released.has(after.legs[0].dispatch.id)) leaving.push({ what: 'Released', tone: 'plain', after });
  }
  return [...sortedBy(changes, ({ after, tone }) => (tone === 'bad' ? 0 : after.legs[0].leaves)), ...leaving];
}
