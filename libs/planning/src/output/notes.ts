import { Calendar, type Flag, type Pin, pinsOf } from '#domain';
import type { Problem } from '../problem.js';

/** The problem's notes, with the present reason for each pin that cannot run. One whose time has passed keeps its last. */
export function notesOn(
  { conditions, firstPeriod, past, notes = [] }: Problem,
  broken: ReadonlyMap<string, string>,
): Flag[] {
  const calendar = new Calendar(conditions.scenario.time);
  const left = new Set(past.dispatches.flatMap(({ id, pinned }) => (pinned ? [id] : [])));
  const earlier = pinNotes(notes);
  const ofPins = pinsOf(conditions.orders).flatMap((pin) => {
    const reason = broken.get(pin.dispatch);
    if (reason) return [noteOn(pin, reason)];
    if (left.has(pin.dispatch) || calendar.roundUp(pin.depart) >= firstPeriod) return [];
    const lapsed = conditions.approval && !pin.confirmed ? 'it was not confirmed in time' : 'its time has passed';
    return [earlier.get(pin.dispatch) ?? noteOn(pin, lapsed)];
  });
  return [...notes.filter(({ kind }) => kind !== 'pin-broken' && kind !== 'cut-short'), ...ofPins];
}

export function cutShortFlag({ conditions, firstPeriod }: Problem): Flag {
  const message =
    'time ran out before every need had been looked at, so this plan may leave out much that could be served; allow a longer search';
  return { kind: 'cut-short', at: new Calendar(conditions.scenario.time).format(firstPeriod), message };
}

/** The checker's flags, those of pins with their reasons. What a dispatcher must look at comes first. */
export function withNotes(flags: Flag[], notes: Flag[] = []): Flag[] {
  const reasoned = pinNotes(notes);
  return [
    ...[...pinNotes(flags)].map(([dispatch, flag]) => reasoned.get(dispatch) ?? flag),
    ...[...notes, ...flags].filter(({ kind }) => kind !== 'pin-broken'),
  ];
}

function pinNotes(flags: Flag[]): Map<string | undefined, Flag> {
  return new Map(flags.filter(({ kind }) => kind === 'pin-broken').map((flag) => [flag.dispatch, flag]));
}

function noteOn({ dispatch, kind, event, depart }: Pin, reason: string): Flag {
  const message = `dispatch ${dispatch}, ${kind} by ${event.author}, cannot run as ordered: ${reason}`;
  return { kind: 'pin-broken', dispatch, at: depart, message };
}
