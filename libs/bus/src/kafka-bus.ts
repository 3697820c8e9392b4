import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs, {
  type Admin,
  type Consumer,
  type EachBatchPayload,
  type Kafka,
  type KafkaMessage,
  type Producer,
} from 'kafkajs';
import { Bus, type Message, type Topic, TOPICS } from './bus.js';

const PARTITIONS = 6;
// A broker refuses a batch of more than about a megabyte, unless its topic says otherwise.
const BATCH_BYTES = 512 * 1024;
// A rejected message carries the original and a reason, and a decision carries a manifest for each vehicle.
const LARGEST_MESSAGE_BYTES = 16 * 1024 * 1024;
// kafkajs sends no heartbeat while a handler runs, so handlers get little at a time.
const MESSAGES_PER_CALL = 500;
const RETRY_MS = 1000;

export class KafkaBus extends Bus {
  private readonly kafka: Kafka;
  private readonly admin: Admin;
  private readonly producer: Producer;
  /** Each consumer, and whether it is in its group. */
  private readonly consumers = new Map<Consumer, boolean>();
  private closed = false;

  constructor(
    brokers: string[],
    private readonly warn: (message: string) => void,
  ) {
    super();
    this.kafka = new kafkajs.Kafka({
      clientId: 'lifeline',
      brokers,
      logLevel: kafkajs.logLevel.WARN,
      // An error in a response is retried by the client, which reports the ones that persist.
      logCreator:
        () =>
        ({ log }) =>
          void (log.message.startsWith('Response ') || warn(`Kafka: ${log.message}`)),
    });
    this.admin = this.kafka.admin();
    this.producer = this.kafka.producer({
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      maxInFlightRequests: 1,
    });
  }

  async open(): Promise<void> {
    await this.admin.connect();
    const existing = await this.admin.listTopics();
    const configEntries = [{ name: 'max.message.bytes', value: String(LARGEST_MESSAGE_BYTES) }];
    const missing = Object.values(TOPICS).filter((topic) => !existing.includes(topic));
    // On KRaft a new topic is not visible at once, which kafkajs's own wait takes for a failure.
    const topics = missing.map((topic) => ({ topic, numPartitions: PARTITIONS, configEntries }));
    if (topics.length) await this.admin.createTopics({ topics, waitForLeaders: false });
    await this.producer.connect();
  }

  async publish(topic: Topic, messages: Message[]): Promise<void> {
    let [batch, bytes] = [[] as Message[], 0];
    for (const [index, message] of messages.entries()) {
      batch.push(message);
      bytes += sizeOf(message);
      if (index + 1 < messages.length && bytes + sizeOf(messages[index + 1]) <= BATCH_BYTES) continue;
      await this.producer.send({ topic, messages: batch, acks: -1 });
      [batch, bytes] = [[], 0];
    }
  }

  async consume(topic: Topic, group: string, handle: (messages: Message[]) => Promise<void>): Promise<void> {
    const consumer = this.kafka.consumer({
      groupId: group,
      maxWaitTimeInMs: 500,
      sessionTimeout: 10_000,
      heartbeatInterval: 1000,
    });
    this.consumers.set(consumer, false);
    const start = async () => {
      await consumer.connect();
      await consumer.subscribe({ topic, fromBeginning: true });
      await consumer.run({
        autoCommit: false,
        eachBatchAutoResolve: false,
        eachBatch: (batch) => this.read(consumer, batch, handle),
      });
    };
    consumer.on(consumer.events.GROUP_JOIN, () => this.consumers.set(consumer, true));
    consumer.on(consumer.events.CRASH, ({ payload }) => {
      this.consumers.set(consumer, false);
      // kafkajs gives up for good on errors that it does not know.
      if (!payload.restart) void sleep(RETRY_MS).then(() => this.persist(start));
    });
    await this.persist(start);
  }

  async isReachable(): Promise<boolean> {
    const answers = this.admin.describeCluster().then(
      () => true,
      () => false,
    );
    return [...this.consumers.values()].every(Boolean) && Promise.race([answers, sleep(2000, false, { ref: false })]);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.allSettled([...this.consumers.keys()].map((consumer) => consumer.disconnect()));
    await Promise.allSettled([this.producer.disconnect(), this.admin.disconnect()]);
  }

  private async read(
    consumer: Consumer,
    payload: EachBatchPayload,
    handle: (messages: Message[]) => Promise<void>,
  ): Promise<void> {
    const { topic, partition, messages } = payload.batch;
    for (
      let first = 0;
      first < messages.length && payload.isRunning() && !payload.isStale();
      first += MESSAGES_PER_CALL
    ) {
      const some = messages.slice(first, first + MESSAGES_PER_CALL);
      if (
        !(await this.persist(
          () => handle(some.map(messageOf)),
          () => payload.heartbeat(),
        ))
      )
        return;
      const { offset } = some[some.length - 1];
      payload.resolveOffset(offset);
      await consumer.commitOffsets([{ topic, partition, offset: String(BigInt(offset) + 1n) }]);
      await payload.heartbeat();
    }
  }

  /** Tries until the work succeeds; false if the bus was closed first. */
  private async persist(work: () => Promise<void>, between?: () => Promise<void>): Promise<boolean> {
    while (!this.closed) {
      try {
        await work();
        return true;
      } catch (error) {
        this.warn(`${error instanceof Error ? error.message : String(error)}; trying again`);
      }
      await sleep(RETRY_MS);
      await between?.();
    }
    return false;
  }
}

function messageOf({ key, value, headers = {} }: KafkaMessage): Message {
  const entries = Object.entries(headers).map(
    ([name, given]) => [name, Buffer.from([given].flat().at(-1) ?? '')] as const,
  );
  return { key, value, headers: Object.fromEntries(entries) };
}

function sizeOf({ key, value, headers }: Message): number {
  return [key, value, ...Object.values(headers)].reduce((bytes, part) => bytes + (part?.length ?? 0) + 32, 0);
}
