import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, EachBatchPayload } from 'kafkajs';
import type { Reader, Received, Topic } from './bus.js';
import type { Client } from './client/create-client.js';
import { orElse, textOf } from './patience.js';
import { BYTES_PER_FETCH, MESSAGES_PER_CALL, receivedOf } from './received.js';

export const SESSION_MS = 10_000;
export const LEAVING_MS = 5000;
const HEARTBEAT_MS = 1000;
const RETRY_MS = 1000;
const FINISHING_MS = 3000;
const PARTITIONS_AT_ONCE = 3;

/** One consumer's time in its group, from joining until it leaves or kafkajs gives up on it. */
export class GroupMember {
  private readonly consumer: Consumer;
  private heardAt = 0;
  private isLeaving = false;
  /** The messages in hand, by partition: since when, whether handling them has failed, and how to stop waiting. */
  private readonly inHand = new Map<number, { since: number; hasFailed: boolean; abandon?: () => void }>();

  constructor(
    kafka: Client['kafka'],
    private readonly topic: Topic,
    private readonly reader: Reader,
    private readonly warn: (message: string) => void,
  ) {
    const consumer = (this.consumer = kafka.consumer({
      groupId: reader.group,
      maxWaitTimeInMs: 500,
      maxBytesPerPartition: BYTES_PER_FETCH,
      sessionTimeout: SESSION_MS,
      heartbeatInterval: HEARTBEAT_MS,
      retry: { retries: 3, restartOnFailure: () => Promise.resolve(false) },
    }));
    for (const name of [consumer.events.GROUP_JOIN, consumer.events.HEARTBEAT])
      consumer.on(name, () => (this.heardAt = Date.now()));
    // A transaction's marker may come alone. It reaches no handler, and would count as lag until the next message.
    consumer.on(consumer.events.END_BATCH_PROCESS, ({ payload: { batchSize, partition, lastOffset } }) => {
      if (!batchSize) this.commit(partition, lastOffset).catch(() => undefined);
    });
  }

  get isInGroup(): boolean {
    return !this.isLeaving && Date.now() - this.heardAt <= SESSION_MS;
  }

  get isFailing(): boolean {
    return [...this.inHand.values()].some(({ hasFailed }) => hasFailed);
  }

  /** How long the oldest messages in hand have waited to be handled. */
  get stalledMs(): number {
    return Math.max(0, ...[...this.inHand.values()].map(({ since }) => Date.now() - since));
  }

  /** Resolves only with the error that ends it. */
  async run(): Promise<unknown> {
    const { consumer } = this;
    const crashed = new Promise((resolve) =>
      consumer.on(consumer.events.CRASH, ({ payload }) => resolve(payload.error)),
    );
    try {
      await consumer.connect();
      await consumer.subscribe({ topic: this.topic, fromBeginning: true });
      if (this.isLeaving) return undefined;
      await consumer.run({
        autoCommit: false,
        eachBatchAutoResolve: false,
        partitionsConsumedConcurrently: PARTITIONS_AT_ONCE,
        eachBatch: (payload) => this.read(payload),
      });
      // kafkajs does not stop a consumer that is still joining, which would then keep partitions for nobody.
      if (this.isLeaving) await consumer.disconnect();
    } catch (error) {
      return error;
    }
    return crashed;
  }

  /** Gives the messages in hand a moment. What is not handled by then comes again, to whoever gets the partition. */
  async leave(): Promise<void> {
    this.isLeaving = true;
    const giveUp = setTimeout(() => this.inHand.forEach(({ abandon }) => abandon?.()), FINISHING_MS);
    await orElse(this.consumer.disconnect(), undefined, LEAVING_MS);
    clearTimeout(giveUp);
  }

  private async read(payload: EachBatchPayload): Promise<void> {
    const { partition, messages } = payload.batch;
    // kafkajs sends no heartbeat while a handler runs. One that fails here fails again below, where kafkajs sees it.
    const pulse = setInterval(() => void payload.heartbeat().catch(() => undefined), HEARTBEAT_MS);
    try {
      for (let first = 0; first < messages.length && payload.isRunning() && !payload.isStale();) {
        const some = messages.slice(first, first + MESSAGES_PER_CALL).map((message) => receivedOf(message, partition));
        if (await this.handled(partition, some)) {
          first += some.length;
          // A batch may end with a transaction's marker, which is no message.
          const offset = first < messages.length ? messages[first - 1].offset : payload.batch.lastOffset();
          payload.resolveOffset(offset);
          await this.commit(partition, offset);
        } else if (!this.isLeaving) await sleep(RETRY_MS);
        await payload.heartbeat();
      }
    } finally {
      clearInterval(pulse);
      this.inHand.delete(partition);
    }
  }

  private async handled(partition: number, messages: Received[]): Promise<boolean> {
    const held = this.inHand.get(partition) ?? { since: Date.now(), hasFailed: false };
    this.inHand.set(partition, held);
    try {
      await new Promise((resolve, reject) => {
        held.abandon = () => reject(new Error('the messages in hand are left to the group'));
        Promise.resolve(this.reader.handle(messages)).then(resolve, reject);
      });
      this.inHand.delete(partition);
      return true;
    } catch (error) {
      held.hasFailed = true;
      this.warn(`${this.topic}, partition ${partition}: ${textOf(error)}; they will be read again`);
      return false;
    }
  }

  private commit(partition: number, lastRead: string): Promise<void> {
    return this.consumer.commitOffsets([{ topic: this.topic, partition, offset: String(BigInt(lastRead) + 1n) }]);
  }
}
