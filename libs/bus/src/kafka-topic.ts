import { setTimeout as sleep } from 'node:timers/promises';
import type { BrokerMetadata } from 'kafkajs';
import type { Topic } from './bus.js';
import { addressOf, type Brokers } from './client/brokers.js';
import { refusalOf } from './client/errors.js';
import { ISOLATION } from './client/internals.js';
import { oneAtATime, orElse, textOf } from './patience.js';
import { createTopic, reviewSettings } from './topic-settings.js';

const WATCH_MS = 1000;
// On KRaft a new topic is not visible at once.
const APPEARING = { tries: 50, ms: 100 };

const EDGES = {
  start: { timestamp: -2, isolationLevel: ISOLATION.uncommitted },
  /** Where the oldest open transaction begins, which is as far as a consumer gets; else the end. */
  stable: { timestamp: -1, isolationLevel: ISOLATION.committed },
  end: { timestamp: -1, isolationLevel: ISOLATION.uncommitted },
};

/** The broker's word that a topic is out of reach until somebody acts. */
export class TopicRefused extends Error {}

/** One of Lifeline's topics. It is made whenever it is found missing, as after a broker has come back empty. */
export class KafkaTopic {
  private partitions = 0;
  private needsReview = true;
  private watching?: NodeJS.Timeout;
  private readonly create = oneAtATime(() => this.createAndAwait());
  private readonly askEnds = oneAtATime(() => this.offsets('end'));

  constructor(
    readonly name: Topic,
    private readonly brokers: Brokers,
    private readonly warn: (message: string) => void,
  ) {}

  /** The address of each partition's leader. */
  async leaders(): Promise<string[]> {
    try {
      const { brokers, topicMetadata } = await this.describe().catch((error: unknown) => {
        if (refusalOf(error) === 'UNKNOWN_TOPIC_OR_PARTITION') return this.create();
        throw error;
      });
      const [{ partitionMetadata: partitions }] = topicMetadata;
      // It may have been deleted and made on somebody's demand between two looks.
      if (partitions.length !== this.partitions) [this.partitions, this.needsReview] = [partitions.length, true];
      const addresses = new Map(brokers.map((broker) => [broker.nodeId, addressOf(broker)]));
      return partitions
        .toSorted((a, b) => a.partitionId - b.partitionId)
        .map(({ leader }) => addresses.get(leader) ?? noLeader());
    } catch (error) {
      // Whatever comes back may be another topic of the same name.
      this.needsReview = true;
      throw error;
    }
  }

  /** An offset for each partition. */
  async offsets(edge: keyof typeof EDGES): Promise<number[]> {
    const { timestamp, isolationLevel } = EDGES[edge];
    const leaders = await this.leaders();
    const offsets: number[] = [];
    const askLeader = async (address: string) => {
      const partitions = leaders.flatMap((leader, partition) => (leader === address ? { partition, timestamp } : []));
      const request = { isolationLevel, topics: [{ topic: this.name, partitions }] };
      const { responses } = await this.brokers.ask(address, (broker) => broker.listOffsets(request));
      for (const { partition, offset } of responses[0].partitions) offsets[partition] = Number(offset);
    };
    await Promise.all([...new Set(leaders)].map(askLeader));
    return offsets;
  }

  /** Why some partition cannot be used now; undefined if all can. */
  trouble(): Promise<string | undefined> {
    const silent = `a broker of ${this.name} does not answer`;
    const found = this.askEnds().then(
      () => undefined,
      (error: unknown) => this.explain(error) ?? silent,
    );
    return orElse(found, silent);
  }

  /** What a broker's refusal means, in words that name no address; undefined for any other error. */
  explain(error: unknown): string | undefined {
    if (error instanceof TopicRefused) return error.message;
    const refusal = refusalOf(error);
    if (refusal === 'TOPIC_AUTHORIZATION_FAILED') return `this account lacks a right on the topic ${this.name}`;
    if (refusal === 'LEADER_NOT_AVAILABLE') return `a partition of ${this.name} has no leader`;
    return refusal && `Kafka answers ${refusal} for ${this.name}`;
  }

  /** Keeps the topic in being and its settings in order. Asking also shows when a frozen broker has been dropped. */
  watch(): void {
    const look = oneAtATime(async () => {
      await this.leaders();
      if (!this.needsReview) return;
      for (const warning of await reviewSettings(this.brokers, this.name)) this.warn(`Kafka: ${warning}`);
      this.needsReview = false;
    });
    const report = (error: unknown) => this.watching && this.warn(`Kafka: ${this.explain(error) ?? textOf(error)}`);
    this.watching ??= setInterval(() => void look().catch(report), WATCH_MS).unref();
  }

  close(): void {
    clearInterval(this.watching);
    this.watching = undefined;
  }

  private describe(): Promise<BrokerMetadata> {
    return this.brokers.metadata([this.name]);
  }

  private async createAndAwait(): Promise<BrokerMetadata> {
    this.needsReview = true;
    await createTopic(this.brokers, this.name).catch((cause: unknown) => {
      const refusal = refusalOf(cause);
      if (!refusal || refusal === 'REQUEST_TIMED_OUT') throw cause;
      const reason = refusal.endsWith('AUTHORIZATION_FAILED')
        ? 'this account may not create it; have it made, or grant Create on it'
        : `Kafka answers ${refusal} when asked to create it`;
      throw new TopicRefused(`the topic ${this.name} does not exist, and ${reason}`, { cause });
    });
    for (let tries = 1; tries < APPEARING.tries; tries++) {
      const metadata = await this.describe().catch((error: unknown) => {
        if (!refusalOf(error)) throw error;
      });
      if (metadata) return metadata;
      await sleep(APPEARING.ms);
    }
    return this.describe();
  }
}

function noLeader(): never {
  throw Object.assign(new Error('a leader is not among the brokers'), { type: 'LEADER_NOT_AVAILABLE' });
}
