import { Injectable, Logger } from '@nestjs/common';
import { Settings } from '#service';
import { Store } from '#store';
import { EventIntake } from './event-intake.js';

// Several times what Kafka takes to notice a dead consumer.
export const LONGEST_WAIT_FOR_NEWS_MS = 30_000;
const TAKEOVERS_UNTIL_UNREAD = 3;

const UNREAD =
  'News on lifeline.events cannot be read to its end, so the plan may miss a closure. Departures go ahead on what is known: send urgent news by the dashboard or HTTP.';

/** Raises an alert while news on Kafka stays unread, whatever the cause: a planner without Postgres cannot raise its own. */
@Injectable()
export class NewsWatch {
  private readonly logger = new Logger('Planner');
  private readonly patienceMs: number;
  private behindSince?: number;

  constructor(
    private readonly store: Store,
    private readonly intake: EventIntake,
    private readonly settings: Settings,
  ) {
    this.patienceMs = Math.min(LONGEST_WAIT_FOR_NEWS_MS, 1000 * TAKEOVERS_UNTIL_UNREAD * settings.takeoverSeconds);
  }

  /** Any partition may hold news of any operation, so the alert is on all of this planner's. */
  async look(isMine: (id: string) => boolean): Promise<void> {
    const began = Date.now();
    const isRead = !this.settings.kafka || (await this.intake.catchUp());
    this.behindSince = isRead ? undefined : (this.behindSince ?? began);
    if (this.behindSince && Date.now() - this.behindSince < this.patienceMs) return;
    const message = isRead ? null : UNREAD;
    for (const id of await this.store.alerts.changeAll('news-unread', message, isMine))
      if (message) this.logger.error(`alert for ${JSON.stringify(id)}: ${message}`);
  }
}
