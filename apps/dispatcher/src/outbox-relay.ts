import { Inject, Injectable, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { Bus, type Message, TOPICS } from '#bus';
import type { Decision } from '#domain';
import { Chore } from '#service';
import { Store } from '#store';

const POLL_MS = 1000;

/** Carries stored decisions to `lifeline.decisions`, in order and at least once. */
@Injectable()
export class OutboxRelay implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Dispatcher');
  private readonly relayed: Counter;
  private chore?: Chore;

  constructor(
    private readonly store: Store,
    @Inject(Bus) private readonly bus: Bus | null,
    registry: Registry,
  ) {
    this.relayed = new Counter({
      name: 'lifeline_decisions_relayed_total',
      help: 'Decisions sent to Kafka',
      registers: [registry],
    });
  }

  onApplicationBootstrap(): void {
    const { bus } = this;
    // Without a broker the outbox keeps its decisions, and sends them all once there is one.
    if (!bus) return;
    const chore = (this.chore = new Chore(
      () => this.relayPages(bus),
      (error) => this.logger.error(error),
    ));
    this.store.signals.on('decisions', () => chore.wake());
    chore.wake();
  }

  async onModuleDestroy(): Promise<void> {
    await this.chore?.stop();
  }

  /** One page for each operation, so that a long outbox does not hold up a short one. */
  private async relayPages(bus: Bus): Promise<number> {
    let sent = 0;
    for (const operation of await this.store.decisions.operationsWithOutbox()) {
      try {
        sent += await this.store.decisions.relay(operation, (decisions) =>
          bus.publish(TOPICS.decisions, decisions.map(messageOf)),
        );
      } catch (error) {
        this.logger.error(`the decisions of ${JSON.stringify(operation)} wait: ${String(error)}`);
      }
    }
    this.relayed.inc(sent);
    return sent ? 0 : POLL_MS;
  }
}

function messageOf(decision: Decision): Message {
  return {
    key: Buffer.from(decision.subject),
    value: Buffer.from(JSON.stringify(decision)),
    headers: { 'content-type': Buffer.from('application/cloudevents+json; charset=UTF-8') },
  };
}
