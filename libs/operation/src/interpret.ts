import {
  attributionOf,
  type Dispatch,
  eventKey,
  type Flag,
  issueNumber,
  type LifelineEvent,
  type Outline,
  outlineOf,
} from '#domain';
import { type DispatchEvent, isAboutDispatch, reportIn } from './fold-dispatches.js';
import type { Operation, Progress } from './operation.js';

/** Reads new orders and reports against the plan in force, and notes those that can have no effect. */
export function interpret(
  { progress, news }: Operation,
  fresh: readonly LifelineEvent[],
): Pick<Progress, 'meanings' | 'notes'> {
  const events = fresh.filter(isAboutDispatch);
  if (!events.length) return {};
  const departed = new Set(progress.departed.map(({ dispatch }) => dispatch.id));
  const unreleased = new Map(
    [...(progress.withdrawn ?? []), ...progress.future.dispatches].map((one) => [one.id, one]),
  );
  const added = new Set(
    [...news, ...fresh].flatMap(({ type, data }) => (type === 'lifeline.dispatch.added' ? [data.dispatch] : [])),
  );
  const meanings: Record<string, Outline | null> = { ...progress.meanings };
  let notes = progress.notes ?? [];

  const objectionTo = (event: DispatchEvent, planned: Dispatch | undefined): string | undefined => {
    const { type, data, time } = event;
    const hasLeft = departed.has(data.dispatch);
    if (reportIn(event)) {
      if (hasLeft) return undefined;
      if (!planned) return 'no recent plan has it';
      const leavesNow = events.some(
        (other) => other.type === 'lifeline.dispatch.departed' && other.data.dispatch === data.dispatch,
      );
      const tooSoon =
        type === 'lifeline.dispatch.delayed' && !leavesNow && Date.parse(time) < Date.parse(planned.depart);
      return tooSoon ? 'it has not left yet; pin it with a later departure instead' : undefined;
    }
    if (hasLeft) return 'it has already left';
    const inFull = ['link', 'fleet', 'depart', 'load'].every((field) => field in data);
    const wasIssued = (issueNumber(data.dispatch) ?? Infinity) <= progress.issuedIds;
    const known =
      planned ?? (added.has(data.dispatch) || (wasIssued && (inFull || type === 'lifeline.dispatch.unpinned')));
    return known ? undefined : 'no recent plan has it';
  };

  for (const event of events) {
    const { dispatch } = event.data;
    const planned = unreleased.get(dispatch);
    const objection = objectionTo(event, planned);
    if (objection) {
      meanings[eventKey(event)] = null;
      notes = [...notes, noteOn(event, objection)];
    } else if (!reportIn(event)) {
      if (planned) meanings[eventKey(event)] = outlineOf(planned);
      notes = notes.filter((note) => note.kind !== 'pin-broken' || note.dispatch !== dispatch);
    }
  }
  return { meanings, notes };
}

function noteOn(event: DispatchEvent, objection: string): Flag {
  const { author, time } = attributionOf(event);
  const { dispatch } = event.data;
  const verb = event.type.slice('lifeline.dispatch.'.length);
  const said = reportIn(event) ? `reported dispatch ${dispatch} ${verb}` : `${verb} dispatch ${dispatch}`;
  return { kind: 'not-applied', dispatch, at: time, message: `${author} ${said}, to no effect: ${objection}` };
}
