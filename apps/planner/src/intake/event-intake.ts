import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Gauge, Registry } from 'prom-client';
import { Bus, type Subscription, TOPICS } from '#bus';
import { Readiness } from '#service';
import { Admission } from './admission.js';
import { arrivalOf } from './arrival.js';

const CONSUMER_GROUP = 'lifeline-planner';

/** Moves messages from `lifeline.events` into Postgres, and only then commits their offsets. It never solves. */
@Injectable()
export class EventIntake implements OnApplicationBootstrap, OnModuleDestroy {
  private subscription?: Subscription;

  constructor(
    private readonly admission: Admission,
    @Inject(Bus) private readonly bus: Bus | null,
    private readonly registry: Registry,
    private readonly readiness: Readiness,
  ) {}

  onApplicationBootstrap(): void {
    const subscription = this.bus?.consume(TOPICS.events, CONSUMER_GROUP, (messages) =>
      this.admission.admit(messages.map(arrivalOf)),
    );
    if (!subscription) return;
    this.subscription = subscription;
    this.readiness.add('The Kafka consumer', () => subscription.trouble());
    new Gauge({
      name: 'lifeline_kafka_consumer_lag',
      help: 'Messages on lifeline.events that no planner has stored yet',
      registers: [this.registry],
      async collect() {
        this.set(await subscription.lag());
      },
    });
  }

  /** Whether all that is on the topic now has been stored, by any planner, after a short wait. */
  async catchUp(): Promise<boolean> {
    return (await this.subscription?.catchUp()) ?? false;
  }

  async onModuleDestroy(): Promise<void> {
    await this.subscription?.close();
  }
}
