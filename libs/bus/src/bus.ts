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

export interface Reader {
  group: string;
  handle: (messages: Received[]) => Promise<void>;
  /** Whether `handle` can work at all. While it cannot, the group's other members get the partitions. */
  isFit: () => Promise<boolean>;
}

export interface Subscription {
  /** Why messages are not being read now; undefined if they are. */
  trouble(): string | undefined;
  /** How many messages the whole group has yet to read; NaN if the broker does not say. */
  lag(): Promise<number>;
  /**
   * Waits a moment until all that the topic holds now has been handled, by any member. False if it has not. What an open
   * transaction hides from the group, it hands over itself.
   */
  catchUp(): Promise<boolean>;
  /** Finishes the messages in hand, and leaves the rest to the group. */
  close(): Promise<void>;
}

/** The port to the message broker. Services know only this, so that the client behind it can be replaced. */
export abstract class Bus {
  /** Says that this process needs a topic, which is made whenever it is missing. Fails if the broker forbids either. */
  abstract require(topic: Topic): Promise<void>;

  /**
   * Resolves once the broker has the messages; those of one key stay in order.
   * One that is too large for the topic is replaced by what `abridge` makes of it.
   */
  abstract publish(topic: Topic, messages: Message[], abridge: (message: Message) => Message): Promise<void>;

  /** Hands over messages at least once and in order. They count as read when `handle` resolves, and come again if it throws. */
  abstract consume(topic: Topic, group: string, handle: Reader['handle'], isFit?: Reader['isFit']): Subscription;

  /** The offset that each partition's next message will get. */
  abstract ends(topic: Topic): Promise<number[]>;

  /** Why a topic cannot be used now; undefined if it can. No other topic, and no broker but its own, has a say. */
  abstract trouble(topic: Topic): Promise<string | undefined>;

  /** Whether any broker answers. */
  abstract isReachable(): Promise<boolean>;

  abstract close(): Promise<void>;
}
