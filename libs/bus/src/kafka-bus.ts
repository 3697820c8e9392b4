import kafkajs, { type Admin, type Kafka, type Producer, type SASLOptions } from 'kafkajs';
import { Bus, type Message, type Received, type Subscription, type Topic, TOPICS } from './bus.js';
import { registerCodecs } from './codecs.js';
import type { KafkaSettings } from './kafka-settings.js';
import { KafkaSubscription } from './kafka-subscription.js';
import { oneAtATime, orElse, withoutRepeats } from './patience.js';

const PARTITIONS = 6;
// A broker refuses a batch of more than about a megabyte, unless its topic says otherwise.
const BATCH_BYTES = 512 * 1024;
// A rejected message carries the original and a reason, and a decision carries a manifest for each vehicle.
const LARGEST_MESSAGE_BYTES = 16 * 1024 * 1024;
const TOO_LARGE = ['MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE'];
const CONNECT_MS = 10_000;

export class KafkaBus extends Bus {
  private readonly warn: (message: string) => void;
  private readonly kafka: Kafka;
  private readonly admin: Admin;
  private readonly producer: Producer;
  private readonly subscriptions: Subscription[] = [];
  private readonly ping = oneAtATime(() => this.admin.describeCluster().then(() => true));

  constructor({ brokers, tls, sasl }: KafkaSettings, warn: (message: string) => void) {
    super();
    this.warn = withoutRepeats(warn);
    registerCodecs();
    this.kafka = new kafkajs.Kafka({
      clientId: 'lifeline',
      brokers,
      ssl: tls,
      sasl: sasl as SASLOptions | undefined,
      connectionTimeout: CONNECT_MS,
      // Every caller tries again by itself, and can be stopped between its tries.
      retry: { maxRetryTime: 1000 },
      logLevel: kafkajs.logLevel.WARN,
      // An error in a response is retried by the client, which reports the ones that persist.
      logCreator:
        () =>
        ({ log }) =>
          void (log.message.startsWith('Response ') || this.warn(`Kafka: ${log.message}`)),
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

  async publish(topic: Topic, messages: Message[], abridge: (message: Message) => Message): Promise<void> {
    let [batch, bytes] = [[] as Message[], 0];
    for (const [index, message] of messages.entries()) {
      batch.push(message);
      bytes += sizeOf(message);
      if (index + 1 < messages.length && bytes + sizeOf(messages[index + 1]) <= BATCH_BYTES) continue;
      await this.send(topic, batch, abridge);
      [batch, bytes] = [[], 0];
    }
  }

  consume(topic: Topic, group: string, handle: (messages: Received[]) => Promise<void>): Subscription {
    const subscription = new KafkaSubscription(this.kafka, this.admin, { topic, group, handle, warn: this.warn });
    this.subscriptions.push(subscription);
    return subscription;
  }

  isReachable(): Promise<boolean> {
    return orElse(this.ping(), false);
  }

  async close(): Promise<void> {
    await Promise.all(this.subscriptions.map((subscription) => subscription.close()));
    await Promise.all([this.producer, this.admin].map((client) => orElse(client.disconnect(), undefined)));
  }

  private async send(topic: Topic, messages: Message[], abridge?: (message: Message) => Message): Promise<void> {
    const { GZIP, None } = kafkajs.CompressionTypes;
    const compression = sizeOf(messages[0]) > BATCH_BYTES ? GZIP : None;
    try {
      await this.producer.send({ topic, messages, acks: -1, compression });
    } catch (error) {
      if (!abridge || !TOO_LARGE.includes((error as { type?: string }).type ?? '')) throw error;
      if (messages.length > 1) {
        for (const message of messages) await this.send(topic, [message], abridge);
        return;
      }
      this.warn(`a message of ${sizeOf(messages[0])} bytes is too large for ${topic}; sending it abridged`);
      await this.send(topic, [abridge(messages[0])]);
    }
  }
}

function sizeOf({ key, value, headers }: Message): number {
  return [key, value, ...Object.values(headers)].reduce((bytes, part) => bytes + (part?.length ?? 0) + 32, 0);
}
