import type { ClosureView, Dispatch } from '#domain';
import { sum } from './lists.js';
import type { Picture } from './picture.js';
import { HOUR_MS } from './times.js';

export type Phase = 'to-leave' | 'under-way' | 'over';

export function phaseOf({ status = 'planned', arrive }: Dispatch, now: number): Phase {
  if (status === 'planned') return 'to-leave';
  if (status === 'lost' || status === 'arrived') return 'over';
  return arrive === null || Date.parse(arrive) > now ? 'under-way' : 'over';
}

export const unitsIn = ({ load }: Pick<Dispatch, 'load'>) => sum(Object.values(load), (count) => count);

export function tripsAt(dispatches: Dispatch[], time: number): Dispatch[] {
  return dispatches.filter(
    ({ depart, arrive, status }) =>
      status !== 'lost' && Date.parse(depart) <= time && (arrive === null || time < Date.parse(arrive)),
  );
}

/** An estimate, from 0 to 1, of how far along its link a trip is. One that is held up is shown halfway. */
export function progressAt({ depart, arrive, status }: Dispatch, hours: number, time: number): number {
  const gone = time - Date.parse(depart);
  const left = arrive === null ? Infinity : Date.parse(arrive) - time;
  const drive = Math.max(1, hours * HOUR_MS);
  if (status === 'recalled') return Math.min(1, Math.min(gone, left) / drive);
  if (status === 'delayed') return Math.max(Math.min(0.5, gone / drive), 1 - left / drive);
  return gone / (gone + left);
}

export const hasEnded = ({ until }: ClosureView, time: number) => until !== null && Date.parse(until) <= time;

export const closuresAt = (closures: ClosureView[], time: number) =>
  closures.filter((closure) => !hasEnded(closure, time) && (closure.from === null || Date.parse(closure.from) <= time));

/** The time that a link takes in whole periods, which is also how long the way home takes. */
export function legMs({ links, periodMs }: Picture, link: string): number {
  return Math.max(1, Math.ceil(((links.get(link)?.hours ?? 0) * HOUR_MS) / periodMs - 1e-9)) * periodMs;
}
