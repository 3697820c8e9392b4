import { Injectable, Logger } from '@nestjs/common';
import { nextStart, type Operation } from '#operation';
import { Settings } from '#service';
import { type OperationHead, Store } from '#store';
import { EventIntake } from './intake/event-intake.js';
import { LONGEST_WAIT_FOR_NEWS_MS } from './intake/news-watch.js';

const UNTOLD = 'Decisions are not reaching Kafka, so nothing is released.';
const UNREAD = 'News on Kafka has not been read yet, so nothing is released for the moment.';

export interface Clearance {
  /** The time that it holds for. */
  now: number;
  /** Why nothing may be released. */
  obstacle?: string;
}

/** On the wall clock a release is an order to leave now: it has to allow for the news that is in, and to be heard. */
@Injectable()
export class ReleaseGate {
  private readonly logger = new Logger('Planner');
  private behind?: { since: number; lastSeen: number };

  constructor(
    private readonly store: Store,
    private readonly intake: EventIntake,
    private readonly settings: Settings,
  ) {}

  async clear({ id, clock }: OperationHead, operation: Operation): Promise<Clearance> {
    const now = Date.now();
    const { kafka, releaseWithoutKafka } = this.settings;
    if (clock !== 'wall' || !kafka || releaseWithoutKafka || nextStart(operation) >= now) return { now };
    const obstacle = !(await this.canTell(id)) ? UNTOLD : (await this.waitsForNews()) ? UNREAD : undefined;
    return { now: Date.now(), obstacle };
  }

  private async canTell(id: string): Promise<boolean> {
    if (!(await this.store.leases.isHeld('dispatcher'))) return false;
    const outbox = (await this.store.decisions.outboxes()).find((each) => each.id === id);
    return !outbox || outbox.seconds <= this.settings.takeoverSeconds;
  }

  /** What is stored by the end of this is seen when the step is committed, and can still stop it. */
  private async waitsForNews(): Promise<boolean> {
    if (await this.intake.catchUp()) {
      this.behind = undefined;
      return false;
    }
    const now = Date.now();
    const since = this.behind && now - this.behind.lastSeen < LONGEST_WAIT_FOR_NEWS_MS ? this.behind.since : now;
    this.behind = { since, lastSeen: now };
    // A partition that is stuck for good must not stop all relief.
    if (now - since < LONGEST_WAIT_FOR_NEWS_MS) return true;
    this.logger.warn('lifeline.events is still not read to its end, so departures go ahead on what is known');
    return false;
  }
}
