import { z } from 'zod';
import { Calendar, formatTime } from './calendar.js';
import { record } from './input/fields.js';
import type { Scenario } from './scenario.js';

export const STAGES = ['running', 'ended', 'archived'] as const;
export type Stage = (typeof STAGES)[number];

export interface Lifecycle {
  stage: Stage;
  /** On the operation's own clock. Null while it runs. */
  endedAt: string | null;
  /** Rises each time that the id of a deleted operation is used again. */
  generation: number;
}

export function lifecycleOf(head: Omit<Lifecycle, 'endedAt'> & { endedAt: Date | null }): Lifecycle {
  const { stage, endedAt, generation } = head;
  return { stage, endedAt: endedAt && formatTime(endedAt.getTime()), generation };
}

/** Each is one step, so that nothing but `resume` can set vehicles moving again. */
export const TRANSITIONS = {
  end: { from: 'running', to: 'ended', event: 'lifeline.operation.ended' },
  resume: { from: 'ended', to: 'running', event: 'lifeline.operation.resumed' },
  archive: { from: 'ended', to: 'archived', event: undefined },
  restore: { from: 'archived', to: 'ended', event: undefined },
} as const;
export type Transition = keyof typeof TRANSITIONS;

const note = record({ reason: z.string().max(1000).optional() });

/** Lifeline logs these itself, when an admin asks. A replay takes them from its file. */
export const LIFECYCLE_EVENT_DATA = { 'lifeline.operation.ended': note, 'lifeline.operation.resumed': note };

/** The `endedAt` that events in order of time add up to. */
export function foldEnd(events: readonly { type: string; time: string }[]): { endedAt?: number } {
  const last = events.findLast(({ type }) => Object.hasOwn(LIFECYCLE_EVENT_DATA, type));
  return last?.type === TRANSITIONS.end.event ? { endedAt: Date.parse(last.time) } : {};
}

/** Vehicles may still be out when an operation ends, and an exercise's clock has to move for them to arrive. */
const TAKEN_AFTER_THE_END = [
  'lifeline.dispatch.departed',
  'lifeline.dispatch.delayed',
  'lifeline.dispatch.arrived',
  'lifeline.dispatch.lost',
  'lifeline.clock.advanced',
];

export const describeStage = (id: string, stage: Stage) =>
  `the operation ${JSON.stringify(id)} ${{ running: 'is running', ended: 'has ended', archived: 'is archived' }[stage]}`;

/** Why an operation at this stage takes no event of this type, if it does not. */
export function refusalByStage({ id, stage }: { id: string; stage: Stage }, type: string): string | undefined {
  if (Object.hasOwn(LIFECYCLE_EVENT_DATA, type))
    return `${type} cannot be sent; an admin ends or resumes an operation on its page, or by its routes /end and /resume`;
  if (stage === 'archived') return `${describeStage(id, stage)} and takes no events; an admin can restore it`;
  if (stage === 'ended' && !TAKEN_AFTER_THE_END.includes(type))
    return `${describeStage(id, stage)} and takes only reports of departures, delays, arrivals and losses; an admin can resume it`;
}

/** For a scenario that is to start on the wall clock after its last period has begun. */
export function pastHorizonWarning({ time, planAheadHours }: Scenario, now: number): string | undefined {
  const calendar = new Calendar(time);
  if (calendar.startOf(calendar.periods - 1) > now) return undefined;
  const end = calendar.format(calendar.periods);
  const effect = planAheadHours
    ? 'Its end moves up to the present, and all its needs are planned as overdue'
    : 'Nothing can be dispatched';
  return `This scenario's time is over: its horizon runs from ${calendar.format(0)} to ${end}. ${effect}. If that is not meant, end it, and start it again with a later start or as an exercise.`;
}
