import type { Message } from '#bus';
import type { Decision } from '#domain';

const KEPT_WHEN_ABRIDGED = 20;

export function messageOf(decision: Decision): Message {
  return {
    key: Buffer.from(decision.subject),
    value: Buffer.from(JSON.stringify(decision)),
    headers: { 'content-type': Buffer.from('application/cloudevents+json; charset=UTF-8') },
  };
}

/** After a backlog a version may have more causes than a message holds. A dispatch is only ever sent whole. */
export function abridged(message: Message): Message {
  const decision = JSON.parse(String(message.value)) as Decision;
  if (decision.type !== 'lifeline.plan.published') return message;
  const { causes, flags } = decision.data;
  const kept = {
    causes: causes.slice(-KEPT_WHEN_ABRIDGED),
    flags: flags?.slice(0, KEPT_WHEN_ABRIDGED),
    abridged: true,
  };
  return messageOf({ ...decision, data: { ...decision.data, ...kept } });
}
