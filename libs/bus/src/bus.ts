export const TOPICS = {
  events: 'lifeline.events',
  rejected: 'lifeline.rejected',
  decisions: 'lifeline.decisions',
} as const;
export type Topic = (typeof TOPICS)[keyof typeof TOPICS];

export interface Message {
  key: Buffer | null;
  value: Buffer | null;
  headers: Record<string, Buffer>;
}

/** The port to the message broker. Services know only this, so that the client behind it can be replaced. */
export abstract class Bus {
  /** Resolves once the broker has the messages; those of one key stay in order. */
  abstract publish(topic: Topic, messages: Message[]): Promise<void>;

  /** Hands over messages at least once and in order. They count as read when `handle` resolves, and come again if it throws. */
  abstract consume(topic: Topic, group: string, handle: (messages: Message[]) => Promise<void>): Promise<void>;

  abstract isReachable(): Promise<boolean>;

  abstract close(): Promise<void>;
}
