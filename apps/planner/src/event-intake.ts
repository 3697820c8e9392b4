import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { Bus, type Message, TOPICS } from '#bus';
import { InputError } from '#domain';
import { Store, type Submission } from '#store';
import { submissionOf } from './cloud-event.js';

const CONSUMER_GROUP = 'lifeline-planner';
const LONGEST_REASON = 4000;

/** Moves events from `lifeline.events` into the log, and the bad ones to `lifeline.rejected`. It never solves. */
@Injectable()
export class EventIntake implements OnApplicationBootstrap {
  private readonly events: Counter<'result'>;

  constructor(
    private readonly store: Store,
    @Inject(Bus) private readonly bus: Bus | null,
    registry: Registry,
  ) {
    this.events = new Counter({
      name: 'lifeline_kafka_events_total',
      help: 'Events read from Kafka',
      labelNames: ['result'],
      registers: [registry],
    });
  }

  async onApplicationBootstrap(): Promise<void> {
    const { bus } = this;
    await bus?.consume(TOPICS.events, CONSUMER_GROUP, async (messages) => {
      const reasons = await this.take(messages);
      const rejected = messages.flatMap((message) => {
        const reason = reasons.get(message)?.slice(0, LONGEST_REASON);
        return reason === undefined
          ? []
          : [{ ...message, headers: { ...message.headers, reason: Buffer.from(reason) } }];
      });
      await bus.publish(TOPICS.rejected, rejected);
      this.events.inc({ result: 'rejected' }, rejected.length);
    });
  }

  /** Stores the sound events, and returns why each of the others is refused. */
  private async take(messages: Message[]): Promise<Map<Message, string>> {
    const reasons = new Map<Message, string>();
    const byOperation = new Map<string, (Submission & { message: Message })[]>();
    for (const message of messages) {
      try {
        const submission = { ...submissionOf(message), message };
        const { subject } = submission.event;
        byOperation.set(subject, [...(byOperation.get(subject) ?? []), submission]);
      } catch (error) {
        // Reading touches nothing but the message, so whatever failed would fail again and block the partition.
        reasons.set(message, error instanceof InputError ? error.message : `could not be read: ${String(error)}`);
      }
    }
    for (const [id, submissions] of byOperation) {
      const scenario = await this.store.operations.scenarioOf(id);
      if (!scenario) {
        for (const { message } of submissions)
          reasons.set(message, `subject: there is no operation ${JSON.stringify(id)}`);
        continue;
      }
      const { accepted, repeated, refused } = await this.store.log.append(scenario, submissions, { allOrNone: false });
      for (const [index, error] of refused) reasons.set(submissions[index].message, error.message);
      this.events.inc({ result: 'accepted' }, accepted);
      this.events.inc({ result: 'repeated' }, repeated);
    }
    return reasons;
  }
}
