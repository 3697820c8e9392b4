import kafkajs, { type Producer } from 'kafkajs';
import { Bus, type Message, type Reader, type Subscription, type Topic, TOPICS } from './bus.js';
import { type Client, createClient } from './client/create-client.js';
import { refusalOf } from './client/errors.js';
import type { KafkaSettings } from './kafka-settings.js';
import { KafkaSubscription } from './kafka-subscription.js';
import { KafkaTopic, TopicRefused } from './kafka-topic.js';
import { oneAtATime, orElse, withoutRepeats } from './patience.js';

// A broker refuses a batch of more than about a megabyte, unless its topic says otherwise.
const BATCH_BYTES = 512 * 1024;
const TOO_LARGE = ['MESSAGE_TOO_LARGE', 'RECORD_LIST_TOO_LARGE'];
const CREATING_MS = 10_000;
const ENDS_MS = 5000;

export class KafkaBus extends Bus {
  private readonly warn: (message: string) => void;
  private readonly client: Client;
  /** A producer for each, since kafkajs lets trouble with one of a producer's topics stop them all. */
  private readonly topics = new Map<Topic, { topic: KafkaTopic; producer: Producer }>();
  private readonly subscriptions: Subscription[] = [];
  private readonly ping = oneAtATime(() => this.client.brokers.askAny((broker) => broker.apiVersions()));

  constructor(settings: KafkaSettings, warn: (message: string) => void) {
    super();
    this.warn = withoutRepeats(warn);
    this.client = createClient(settings, this.warn);
  }

  async open(): Promise<void> {
    await this.ping();
    // So that senders and readers find their topics whichever service starts first. It is no loss if this may not.
    const creations = Object.values(TOPICS).map((name) => this.use(name).topic.leaders());
    await Promise.all(creations.map((creation) => orElse(creation, [], CREATING_MS)));
  }

  async require(name: Topic): Promise<void> {
    const { topic } = this.use(name);
    // Any other trouble may pass, and shows in the readiness until it has.
    await topic.leaders().catch((cause: unknown) => {
      if (cause instanceof TopicRefused || refusalOf(cause) === 'TOPIC_AUTHORIZATION_FAILED')
        throw new Error(`cannot use Kafka (KAFKA_BROKERS): ${topic.explain(cause)}`, { cause });
    });
    topic.watch();
  }

  async publish(topic: Topic, messages: Message[], abridge: (message: Message) => Message): Promise<void> {
    await this.use(topic).producer.connect();
    let [batch, bytes] = [[] as Message[], 0];
    for (const [index, message] of messages.entries()) {
      batch.push(message);
      bytes += sizeOf(message);
      if (index + 1 < messages.length && bytes + sizeOf(messages[index + 1]) <= BATCH_BYTES) continue;
      await this.send(topic, batch, abridge);
      [batch, bytes] = [[], 0];
    }
  }

  consume(name: Topic, group: string, handle: Reader['handle'], isFit = () => Promise.resolve(true)): Subscription {
    const subscription = new KafkaSubscription(this.client, this.use(name).topic, { group, handle, isFit }, this.warn);
    this.subscriptions.push(subscription);
    return subscription;
  }

  async ends(name: Topic): Promise<number[]> {
    const ends = await orElse(this.use(name).topic.offsets('end'), undefined, ENDS_MS);
    if (!ends) throw new Error(`Kafka does not say where ${name} ends`);
    return ends;
  }

  trouble(name: Topic): Promise<string | undefined> {
    return this.use(name).topic.trouble();
  }

  isReachable(): Promise<boolean> {
    return orElse(this.ping().then(Boolean), false);
  }

  async close(): Promise<void> {
    await Promise.all(this.subscriptions.map((subscription) => subscription.close()));
    for (const { topic, producer } of this.topics.values()) {
      topic.close();
      await producer.disconnect();
    }
    this.client.brokers.close();
  }

  private use(name: Topic): { topic: KafkaTopic; producer: Producer } {
    const { kafka, brokers } = this.client;
    const used = this.topics.get(name) ?? {
      topic: new KafkaTopic(name, brokers, this.warn),
      producer: kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner, maxInFlightRequests: 1 }),
    };
    this.topics.set(name, used);
    return used;
  }

  private async send(topic: Topic, messages: Message[], abridge?: (message: Message) => Message): Promise<void> {
    const { GZIP, None } = kafkajs.CompressionTypes;
    const compression = sizeOf(messages[0]) > BATCH_BYTES ? GZIP : None;
    try {
      await this.use(topic).producer.send({ topic, messages, acks: -1, compression });
    } catch (error) {
      if (!abridge || !TOO_LARGE.includes(refusalOf(error) ?? '')) {
        const reason = this.use(topic).topic.explain(error);
        throw reason ? new Error(reason, { cause: error }) : error;
      }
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
