import { diffDispatches } from './diff.js';
import type { Dispatch, PlanVersion } from './plan.js';

type DispatchVerb = 'planned' | 'changed' | 'cancelled' | 'released' | 'recalled';

type Announcement =
  | { type: `lifeline.dispatch.${DispatchVerb}`; data: { version: number; dispatch: Dispatch } }
  | {
      type: 'lifeline.plan.published';
      data: Pick<PlanVersion, 'version' | 'causes' | 'status' | 'measures' | 'score' | 'flags'> & {
        /** Set if `causes` and `flags` were cut short to fit the topic, or settled history has further flags. */
        abridged?: boolean;
      };
    };

/** A CloudEvent on `lifeline.decisions`. */
export type Decision = Announcement & {
  specversion: '1.0';
  id: string;
  source: 'lifeline';
  subject: string;
  time: string;
  datacontenttype: 'application/json';
  sequence: number;
};

export interface DecisionLog {
  operation: string;
  lastSequence: number;
  /** The dispatches that the decisions so far add up to. */
  dispatches: readonly Dispatch[];
}

/** The decisions that take a reader from the end of the log to this plan. `plan.published` closes them. */
export function decide(
  log: DecisionLog,
  plan: PlanVersion,
  diff = diffDispatches(log.dispatches, plan.dispatches),
): Decision[] {
  const { version, causes, status, measures, score, flags } = plan;
  const { added, changed, cancelled, released } = diff;
  const say = (verb: DispatchVerb, dispatch: Dispatch): Announcement => ({
    type: `lifeline.dispatch.${verb}`,
    data: { version, dispatch },
  });
  const abridged = !!plan.settled?.flags && { abridged: true };
  const leaving = new Set(released);
  const amended = changed.filter(({ after }) => !leaving.has(after));
  const disrupted = (dispatch: Dispatch, before?: Dispatch) =>
    say(dispatch.status === 'recalled' && before?.status !== 'recalled' ? 'recalled' : 'changed', dispatch);

  // Cancellations go first, so that a reader who acts at once never has one vehicle on two trips.
  const announcements: Announcement[] = [
    ...cancelled.map((dispatch) => say('cancelled', dispatch)),
    ...amended.map(({ before, after }) => disrupted(after, before)),
    ...added.map((dispatch) => say('planned', { ...dispatch, status: 'planned' })),
    ...released.map((dispatch) => say('released', { ...dispatch, status: 'released' })),
    ...released.filter((dispatch) => dispatch.status !== 'released').map((dispatch) => disrupted(dispatch)),
    { type: 'lifeline.plan.published', data: { version, causes, status, measures, score, flags, ...abridged } },
  ];
  return announcements.map((announcement, index) => {
    const sequence = log.lastSequence + index + 1;
    return {
      specversion: '1.0',
      id: `${log.operation}:${sequence}`,
      source: 'lifeline',
      subject: log.operation,
      time: plan.at,
      datacontenttype: 'application/json',
      sequence,
      ...announcement,
    };
  });
}
