import { ForbiddenException } from '@nestjs/common';
import { type EventType, type LifelineEvent, readEvent } from '#domain';
import type { Caller } from '#service';
import type { Submission } from '#store';

/** These steer the plan, where other events tell of the world. */
const ORDERS: EventType[] = [
  'lifeline.dispatch.pinned',
  'lifeline.dispatch.confirmed',
  'lifeline.dispatch.added',
  'lifeline.dispatch.rejected',
  'lifeline.dispatch.unpinned',
  'lifeline.approval.changed',
  'lifeline.fairness.changed',
  'lifeline.settings.changed',
  'lifeline.search.requested',
  'lifeline.doubt.settled',
];

/** Reads an event for the log. It stays as it was sent, but is attributed to the token, whoever it claims to be from. */
export function submissionOf(sent: unknown, caller?: Caller): Submission {
  const event = readEvent(sent);
  if (caller?.role === 'feed' && ORDERS.includes(event.type))
    throw new ForbiddenException(`${event.type} is an order, which needs the role dispatcher or admin; yours is feed.`);
  return { sent: sent as object, event: caller?.token ? signed(event, caller.token.name) : event };
}

function signed(event: LifelineEvent, name: string): LifelineEvent {
  return { ...event, author: event.author && event.author !== name ? `${name}, for ${event.author}` : name };
}
