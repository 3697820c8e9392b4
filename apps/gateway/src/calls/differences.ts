import { contentOf, HOUR_MS, type Instruction, isEmptyLoad, loadWithout, sameLoad, sumOfLoads } from '#domain';

/** One line of a message. With only `was` it is cancelled, and with only `is` it is new. */
export type Difference =
  | { status: 'cancelled'; was: Instruction; is?: undefined }
  | { status: 'new'; was?: undefined; is: Instruction }
  | { status: 'changed' | 'same'; was: Instruction; is: Instruction };

export interface Moment {
  now: number;
  /** What nobody has heard of is left out if it begins later than this. */
  until: number;
  /** The dispatches that are recent or to come. */
  dispatches: ReadonlySet<string>;
}

// Someone who still waits for a cancelled truck is told for this long after it was due.
const OVERDUE_MS = 24 * HOUR_MS;

export const timeOf = ({ time }: Instruction) => (time === null ? Infinity : Date.parse(time));
const isOver = ({ ends }: Instruction, now: number) => ends !== null && Date.parse(ends) <= now;
const isAlike = (a: Instruction, b: Instruction) => (a.link ? a.link === b.link : a.kind === b.kind);
const sharesDispatch = (a: Instruction, b: Instruction) => a.dispatches.some((id) => b.dispatches.includes(id));

/**
 * What takes a vehicle or a place from what it was told to what the plan asks of it, in order of time; nothing if
 * the two agree. A trip that differs anywhere is given whole. `recalls` are owed however long ago they were made.
 */
export function differences(
  told: Instruction[],
  asked: Instruction[],
  recalls: Instruction[],
  moment: Moment,
): Difference[] {
  const { now, until } = moment;
  const owed = new Map(recalls.map((recall) => [contentOf(recall), recall]));
  const current = new Map([...owed, ...asked.map((one) => [contentOf(one), one] as const)]);
  const ahead = new Set([...current].flatMap(([key, one]) => (owed.has(key) || !isOver(one, now) ? one : [])));

  const known = new Map<Instruction, Instruction>();
  const outdated: Instruction[] = [];
  for (const was of told) {
    const is = current.get(contentOf(was));
    if (is) known.set(is, was);
    else outdated.push(was);
  }
  const untold = new Set([...current.values()].filter((one) => !known.has(one)));
  const successors = pair(outdated, untold, ahead);

  const done = [...current.values()].filter((one) => !ahead.has(one));
  const corrections = outdated.flatMap((was): Difference[] => {
    const is = successors.get(was);
    if (is && ahead.has(is)) return [{ status: 'changed', was, is }];
    if (hasLapsed(was, moment) || (is && hasHappened(was, done))) return [];
    return [is ? { status: 'changed', was, is } : { status: 'cancelled', was }];
  });

  const isWanted = (is: Instruction) =>
    timeOf(is) <= until || is.time === null || corrections.some(({ was }) => was && sharesDispatch(was, is));
  const news = new Set([...untold].filter((is) => ahead.has(is) && isWanted(is)));
  const trips = new Set(
    [...corrections.flatMap(({ was, is }) => [was, is]), ...news].flatMap((one) => one?.trip ?? []),
  );
  const others = [...ahead].flatMap((is): Difference[] => {
    if (!news.has(is) && !(is.trip !== undefined && trips.has(is.trip))) return [];
    const was = known.get(is);
    if (was) return [{ status: 'same', was, is }];
    return untold.has(is) ? [{ status: 'new', is }] : [];
  });
  return [...corrections, ...others].sort((a, b) => timeOf(subjectOf(a)) - timeOf(subjectOf(b)) || 0);
}

export const subjectOf = (line: Difference) => (line.status === 'cancelled' ? line.was : line.is);

/** Finds what has become of each outdated instruction, surest likeness first, and takes that out of `untold`. */
function pair(outdated: Instruction[], untold: Set<Instruction>, ahead: Set<Instruction>) {
  const likenesses: ((was: Instruction, is: Instruction) => boolean)[] = [
    (was, is) => timeOf(was) === timeOf(is),
    sharesDispatch,
    (was, is) => ahead.has(is) && was.kind === is.kind && sameLoad(was.load, is.load),
  ];
  const successors = new Map<Instruction, Instruction>();
  for (const isLike of likenesses)
    for (const was of outdated.filter((one) => !successors.has(one))) {
      const gap = (is: Instruction) => Math.abs(timeOf(is) - timeOf(was));
      const candidates = [...untold].filter((is) => isAlike(was, is) && isLike(was, is));
      const nearest = candidates.sort((a, b) => gap(a) - gap(b) || 0).at(0);
      if (nearest && untold.delete(nearest)) successors.set(was, nearest);
    }
  return successors;
}

function hasLapsed(was: Instruction, { now, dispatches }: Moment): boolean {
  return was.ends === null ? !was.dispatches.some((id) => dispatches.has(id)) : isOver(was, now - OVERDUE_MS);
}

/** A leg that was driven needs no call, however it differed, nor does cargo that has all come or gone. */
function hasHappened(was: Instruction, done: Instruction[]): boolean {
  const handled = done.filter((is) => is.kind === was.kind && (sharesDispatch(was, is) || timeOf(was) === timeOf(is)));
  return was.link !== undefined || isEmptyLoad(loadWithout(was.load, sumOfLoads(handled.map(({ load }) => load))));
}
