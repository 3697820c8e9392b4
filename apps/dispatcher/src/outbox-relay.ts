import {
  Inject,
  Injectable,
  Logger,
  type OnApplicationBootstrap,
  type OnModuleDestroy,
  type OnModuleInit,
} from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { Bus, TOPICS } from '#bus';
import { PeriodicTask, LeaseHolders, OutboxWatch, Readiness, Settings } from '#service';
import { Store } from '#store';
import { abridged, messageOf } from './decision-message.js';

const POLL_MS = 1000;

/** Carries stored decisions to `lifeline.decisions`, in order and at least once. Copies share the operations. */
@Injectable()
export class OutboxRelay implements OnModuleInit, OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Dispatcher');
  private readonly relayed: Counter;
  private work?: { holders: LeaseHolders; task: PeriodicTask };
  private isFailing = false;
  private topicTrouble?: string;

  constructor(
    private readonly store: Store,
    @Inject(Bus) private readonly bus: Bus | null,
    private readonly settings: Settings,
    private readonly registry: Registry,
    readiness: Readiness,
  ) {
    readiness.add('The dispatcher', () => this.trouble());
    this.relayed = new Counter({
      name: 'lifeline_decisions_relayed_total',
      help: 'Decisions sent to Kafka',
      registers: [registry],
    });
  }

  async onModuleInit(): Promise<void> {
    await this.bus?.require(TOPICS.decisions);
  }

  onApplicationBootstrap(): void {
    const { bus, store } = this;
    // Without a broker the outbox keeps its decisions, and sends them all once there is one.
    if (!bus) return;
    const { takeoverSeconds } = this.settings;
    const watch = new OutboxWatch(store, takeoverSeconds, this.registry);
    const task: PeriodicTask = new PeriodicTask(
      () => this.relayPages(bus, holders, watch),
      (error) => this.logger.error(error),
    );
    const onChange = () => task.wake();
    const holders = new LeaseHolders(store, {
      service: 'dispatcher',
      takeoverSeconds,
      onChange,
      isFit: async () => !(this.topicTrouble = await bus.trouble(TOPICS.decisions)),
    });
    this.work = { holders, task };
    store.signals.on('decisions', onChange);
    holders.join();
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.work?.holders.leave(), this.work?.task.stop()]);
  }

  /** Why decisions are not going out; undefined if they are. */
  private trouble(): string | undefined {
    if (this.work?.holders.holdsLease === false)
      return `the dispatcher holds no lease${this.topicTrouble ? `: ${this.topicTrouble}` : ''}`;
    return this.isFailing ? 'the dispatcher cannot send decisions' : undefined;
  }

  /** Before anything is sent, so that a topic that has come back empty begins with each operation's first decision. */
  private async requeueIfLost(bus: Bus): Promise<boolean> {
    const count = await this.store.decisions.requeueIfLost(() => bus.ends(TOPICS.decisions));
    if (count)
      this.logger.warn(`Kafka has lost messages of ${TOPICS.decisions}, so all ${count} decisions are sent again`);
    return count > 0;
  }

  /** One page for each operation, so that a long outbox does not hold up a short one. */
  private async relayPages(bus: Bus, holders: LeaseHolders, watch: OutboxWatch): Promise<number> {
    const outboxes = await this.store.decisions.outboxes();
    if (outboxes[0]?.seconds > this.settings.takeoverSeconds) await watch.alertToUntoldReleases();
    if (!holders.holdsLease) return POLL_MS;
    if (await this.requeueIfLost(bus)) return 0;
    let [sent, failed] = [0, false];
    for (const { id } of outboxes) {
      if (!holders.isMine(id)) continue;
      try {
        sent += await this.store.decisions.relay(id, (decisions) =>
          bus.publish(TOPICS.decisions, decisions.map(messageOf), abridged),
        );
      } catch (error) {
        failed = true;
        this.logger.error(`the decisions of ${JSON.stringify(id)} wait: ${String(error)}`);
      }
    }
    this.isFailing = failed;
    this.relayed.inc(sent);
    return sent ? 0 : POLL_MS;
  }
}
