import {
  Inject,
  Injectable,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
  type OnModuleInit,
} from '@nestjs/common';
import { Gauge, Registry } from 'prom-client';
import { Bus, type Subscription, TOPICS } from '#bus';
import { Readiness } from '#service';
import { Store } from '#store';
import { Admission } from './admission.js';
import { arrivalOf } from './arrival.js';

const CONSUMER_GROUP = 'lifeline-planner';

/** Moves messages from `lifeline.events` into Postgres, and only then commits their offsets. It never solves. */
@Injectable()
export class EventIntake implements OnModuleInit, OnApplicationBootstrap, OnModuleDestroy {
  /** The latest time of which it is known that all that the topic held then has been stored. */
  readUntil?: number;
  private subscription?: Subscription;

  constructor(
    private readonly store: Store,
    private readonly admission: Admission,
    @Inject(Bus) private readonly bus: Bus | null,
    private readonly registry: Registry,
    private readonly readiness: Readiness,
  ) {}

  async onModuleInit(): Promise<void> {
    for (const topic of [TOPICS.events, TOPICS.rejected]) await this.bus?.require(topic);
  }

  onApplicationBootstrap(): void {
    const subscription = this.bus?.consume(
      TOPICS.events,
      CONSUMER_GROUP,
      (messages) => this.admission.admit(messages.map(arrivalOf)),
      async () => !(await this.store.problem()),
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
    const asked = Date.now();
    const isRead = (await this.subscription?.catchUp()) ?? false;
    if (isRead) this.readUntil = Math.max(asked, this.readUntil ?? 0);
    return isRead;
  }

  async onModuleDestroy(): Promise<void> {
    await this.subscription?.close();
  }
}
