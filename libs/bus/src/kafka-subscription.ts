import { setTimeout as sleep } from 'node:timers/promises';
import type { Reader, Subscription } from './bus.js';
import type { Client } from './client/create-client.js';
import { refusalOf } from './client/errors.js';
import { GroupMember, LEAVING_MS, SESSION_MS } from './group-member.js';
import { GroupProgress } from './group-progress.js';
import type { KafkaTopic } from './kafka-topic.js';
import { orElse, textOf } from './patience.js';

const LOOK_MS = 1000;
// A rebalance halts the whole group, so a moment's trouble is sat out.
const MOST_UNFIT_LOOKS = 3;
const LONGEST_STALL_MS = 30_000;
const CANNOT_STORE = 'cannot store what it reads';

/**
 * Keeps one consumer in its group while it is of use there. kafkajs gives up for good on errors that it does not know,
 * so each consumer gets a successor.
 */
export class KafkaSubscription implements Subscription {
  private readonly closing = new AbortController();
  private readonly progress: GroupProgress;
  private readonly running: Promise<void>;
  private member?: GroupMember;
  /** Why the last consumer left, if that is known. */
  private reason?: string;

  constructor(
    private readonly client: Client,
    private readonly topic: KafkaTopic,
    private readonly reader: Reader,
    private readonly warn: (message: string) => void,
  ) {
    this.progress = new GroupProgress(client.brokers, topic, reader);
    this.running = this.keepConsuming();
  }

  trouble(): string | undefined {
    if (this.member?.isInGroup) return this.member.isFailing ? `the Kafka consumer ${CANNOT_STORE}` : undefined;
    return `the Kafka consumer is not in its group${this.reason ? `: ${this.reason}` : ''}`;
  }

  lag(): Promise<number> {
    return this.progress.lag();
  }

  catchUp(): Promise<boolean> {
    return this.progress.catchUp();
  }

  close(): Promise<void> {
    this.closing.abort();
    return orElse(this.running, undefined, LEAVING_MS);
  }

  private async keepConsuming(): Promise<void> {
    for (; !this.closing.signal.aborted; await this.pause(LOOK_MS)) {
      if (!(await this.isFit())) this.reason = `it ${CANNOT_STORE}`;
      else if (!this.closing.signal.aborted) await this.consume();
    }
  }

  private async consume(): Promise<void> {
    const member = (this.member = new GroupMember(this.client.kafka, this.topic.name, this.reader, this.warn));
    const ended = new AbortController();
    const over = AbortSignal.any([ended.signal, this.closing.signal]);
    void member.run().then((error) => {
      if (over.aborted) return;
      this.reason = this.explain(error);
      this.warn(`Kafka: ${this.reason ?? textOf(error)}; trying again`);
      ended.abort();
    });
    const isUseless = await this.untilUseless(member, over);
    ended.abort();
    if (isUseless) {
      this.reason = `it ${CANNOT_STORE}`;
      this.warn(`the Kafka consumer ${CANNOT_STORE}, so it leaves its partitions to the others`);
    }
    await member.leave();
    // Time for another member to get past what this one could not.
    if (isUseless && (await this.isFit())) await this.pause(SESSION_MS);
  }

  /** False if the member ends for another reason. */
  private async untilUseless(member: GroupMember, over: AbortSignal): Promise<boolean> {
    for (let unfitLooks = 0; unfitLooks < MOST_UNFIT_LOOKS && member.stalledMs < LONGEST_STALL_MS;) {
      await this.pause(LOOK_MS, over);
      if (over.aborted) return false;
      if (member.isInGroup) this.reason = undefined;
      unfitLooks = (await this.isFit()) ? 0 : unfitLooks + 1;
    }
    return true;
  }

  private explain(error: unknown): string | undefined {
    if (refusalOf(error) !== 'GROUP_AUTHORIZATION_FAILED') return this.topic.explain(error);
    return `this account lacks Read on the consumer group ${this.reader.group}`;
  }

  private isFit(): Promise<boolean> {
    return orElse(this.reader.isFit(), false);
  }

  private pause(ms: number, signal = this.closing.signal): Promise<void> {
    return sleep(ms, undefined, { signal }).catch(() => undefined);
  }
}
