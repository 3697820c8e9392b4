import { Logger } from '@nestjs/common';
import { Gauge, type Registry } from 'prom-client';
import type { Store } from '#store';
import { forScrape } from './in-time.js';

// Long enough for one dispatcher to take over from another, and to catch up.
const TAKEOVERS_UNTIL_UNTOLD = 3;

/** Both the planner and the dispatcher watch the outbox, since a dispatcher that is down reports nothing. */
export class OutboxWatch {
  private readonly logger = new Logger('Outbox');

  constructor(
    private readonly store: Store,
    private readonly takeoverSeconds: number,
    registry: Registry,
  ) {
    const gauge = (name: string, help: string, read: (outboxes: { length: number; seconds: number }[]) => number) =>
      registry.getSingleMetric(name) ??
      new Gauge({
        name,
        help,
        registers: [registry],
        async collect() {
          this.set(await forScrape(store.decisions.outboxes().then(read), NaN));
        },
      });
    gauge(
      'lifeline_outbox_age_seconds',
      'How long the oldest decision that Kafka lacks has waited',
      ([oldest]) => oldest?.seconds ?? 0,
    );
    gauge('lifeline_outbox_decisions', 'Decisions that Kafka lacks', (outboxes) =>
      outboxes.reduce((sum, { length }) => sum + length, 0),
    );
  }

  async alertToUntoldReleases(): Promise<void> {
    const raised = await this.store.decisions.alertToUntoldReleases(TAKEOVERS_UNTIL_UNTOLD * this.takeoverSeconds);
    for (const { id, message } of raised) this.logger.error(`alert for ${JSON.stringify(id)}: ${message}`);
  }
}
