import { setTimeout as sleep } from 'node:timers/promises';
import type { Admin, Consumer, EachBatchPayload, Kafka, KafkaMessage } from 'kafkajs';
import type { Received, Subscription, Topic } from './bus.js';
import { oneAtATime, orElse, textOf } from './patience.js';

const SESSION_MS = 10_000;
const HEARTBEAT_MS = 1000;
const RETRY_MS = 1000;
const LEAVING_MS = 5000;
const CATCHING_UP_MS = 2000;
// Each call waits several times for a thread that also checks plans, so a backlog is cleared in large pieces.
const MESSAGES_PER_CALL = 5000;
const BYTES_PER_FETCH = 4 * 1024 * 1024;
const PARTITIONS_AT_ONCE = 3;

type Extent = { partition: number; low: string; high: string };

export interface Reader {
  topic: Topic;
  group: string;
  handle: (messages: Received[]) => Promise<void>;
  warn: (message: string) => void;
}

/** Keeps one consumer in its group. kafkajs gives up for good on errors that it does not know, so each gets a successor. */
export class KafkaSubscription implements Subscription {
  private readonly closing = new AbortController();
  private readonly whenClosed = new Promise((resolve) => this.closing.signal.addEventListener('abort', resolve));
  private readonly running: Promise<void>;
  private heardAt = 0;
  /** The partitions whose messages in hand could not be handled. */
  private readonly stuck = new Set<number>();
  private readonly askLag = oneAtATime(async () => this.countUnread(await this.extents()));

  constructor(
    private readonly kafka: Kafka,
    private readonly admin: Admin,
    private readonly reader: Reader,
  ) {
    this.running = this.keepConsuming();
  }

  trouble(): string | undefined {
    if (Date.now() - this.heardAt > SESSION_MS) return 'the Kafka consumer is not in its group';
    return this.stuck.size ? 'the Kafka consumer cannot store what it reads' : undefined;
  }

  lag(): Promise<number> {
    return orElse(this.askLag(), NaN);
  }

  catchUp(): Promise<boolean> {
    const until = Date.now() + CATCHING_UP_MS;
    const follow = async () => {
      const extents = await this.extents();
      for (; Date.now() < until; await sleep(CATCHING_UP_MS / 20)) if (!(await this.countUnread(extents))) return true;
      return false;
    };
    return orElse(follow(), false, CATCHING_UP_MS);
  }

  close(): Promise<void> {
    this.closing.abort();
    return orElse(this.running, undefined, LEAVING_MS);
  }

  private async keepConsuming(): Promise<void> {
    while (!this.closing.signal.aborted) {
      const consumer = this.kafka.consumer({
        groupId: this.reader.group,
        maxWaitTimeInMs: 500,
        maxBytesPerPartition: BYTES_PER_FETCH,
        sessionTimeout: SESSION_MS,
        heartbeatInterval: HEARTBEAT_MS,
        retry: { retries: 3, restartOnFailure: () => Promise.resolve(false) },
      });
      const crashed = new Promise((resolve) => consumer.on(consumer.events.CRASH, resolve));
      for (const name of [consumer.events.GROUP_JOIN, consumer.events.HEARTBEAT])
        consumer.on(name, () => (this.heardAt = Date.now()));
      // A transaction's marker may come alone. It reaches no handler, and would count as lag until the next message.
      consumer.on(consumer.events.END_BATCH_PROCESS, ({ payload: { batchSize, topic, partition, lastOffset } }) => {
        if (!batchSize) commit(consumer, topic, partition, lastOffset).catch(() => undefined);
      });
      try {
        await this.start(consumer);
        await Promise.race([crashed, this.whenClosed]);
      } catch (error) {
        this.reader.warn(`Kafka: ${textOf(error)}; trying again`);
      }
      this.heardAt = 0;
      await orElse(consumer.disconnect(), undefined, LEAVING_MS);
      await this.pause();
    }
  }

  private async start(consumer: Consumer): Promise<void> {
    await consumer.connect();
    await consumer.subscribe({ topic: this.reader.topic, fromBeginning: true });
    await consumer.run({
      autoCommit: false,
      eachBatchAutoResolve: false,
      partitionsConsumedConcurrently: PARTITIONS_AT_ONCE,
      eachBatch: (payload) => this.read(consumer, payload),
    });
  }

  private async read(consumer: Consumer, payload: EachBatchPayload): Promise<void> {
    const { topic, partition, messages } = payload.batch;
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
          await commit(consumer, topic, partition, offset);
        } else await sleep(RETRY_MS);
        await payload.heartbeat();
      }
    } finally {
      clearInterval(pulse);
      this.stuck.delete(partition);
    }
  }

  private async handled(partition: number, messages: Received[]): Promise<boolean> {
    try {
      await this.reader.handle(messages);
      this.stuck.delete(partition);
      return true;
    } catch (error) {
      this.stuck.add(partition);
      this.reader.warn(`${this.reader.topic}, partition ${partition}: ${textOf(error)}; trying again`);
      return false;
    }
  }

  private extents(): Promise<Extent[]> {
    return this.admin.fetchTopicOffsets(this.reader.topic);
  }

  private async countUnread(extents: Extent[]): Promise<number> {
    const { topic, group } = this.reader;
    const [{ partitions }] = await this.admin.fetchOffsets({ groupId: group, topics: [topic] });
    const read = new Map(partitions.map(({ partition, offset }) => [partition, Number(offset)]));
    return extents.reduce(
      (sum, { partition, low, high }) =>
        sum + Math.max(0, Number(high) - Math.max(Number(low), read.get(partition) ?? 0)),
      0,
    );
  }

  private pause(): Promise<void> {
    return sleep(RETRY_MS, undefined, { signal: this.closing.signal }).catch(() => undefined);
  }
}

function commit(consumer: Consumer, topic: string, partition: number, lastRead: string): Promise<void> {
  return consumer.commitOffsets([{ topic, partition, offset: String(BigInt(lastRead) + 1n) }]);
}

function receivedOf({ key, value, headers = {}, offset, timestamp }: KafkaMessage, partition: number): Received {
  const entries = Object.entries(headers).map(([name, given]) => {
    const last = [given].flat().at(-1);
    return [name, Buffer.isBuffer(last) ? last : Buffer.from(typeof last === 'string' ? last : '')] as const;
  });
  return { key, value, headers: Object.fromEntries(entries), partition, offset, timestamp };
}
