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

/** A message, and where and when the broker stored it. */
export interface Received extends Message {
  partition: number;
  offset: string;
  timestamp: string;
}

export interface Subscription {
  /** Why messages are not being read now; undefined if they are. */
  trouble(): string | undefined;
  /** How many messages the whole group has yet to read; NaN if the broker does not say. */
  lag(): Promise<number>;
  /** Waits a moment for the whole group to read what the topic holds now. False if it has not. */
  catchUp(): Promise<boolean>;
  /** Finishes the messages in hand, and leaves the rest to the group. */
  close(): Promise<void>;
}

/** The port to the message broker. Services know only this, so that the client behind it can be replaced. */
export abstract class Bus {
  /**
   * Resolves once the broker has the messages; those of one key stay in order.
   * One that is too large for the topic is replaced by what `abridge` makes of it.
   */
  abstract publish(topic: Topic, messages: Message[], abridge: (message: Message) => Message): Promise<void>;

  /** Hands over messages at least once and in order. They count as read when `handle` resolves, and come again if it throws. */
  abstract consume(topic: Topic, group: string, handle: (messages: Received[]) => Promise<void>): Subscription;

  abstract isReachable(): Promise<boolean>;

  abstract close(): Promise<void>;
}
