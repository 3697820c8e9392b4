import { Injectable, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { describeStage, formatTime } from '#domain';
import { type FeedContext, feedReaders, type Page } from '#formats';
import { PeriodicTask } from '#service';
import { Store } from '#store';
import { CapIndex } from './cap-index.js';
import { type Download, download, DownloadError, nextAddress, pauseMs } from './download.js';
import { FeedIntake, type FeedReceipt } from './feed-intake.js';
import { readSubscriptions, type Subscription } from './subscriptions.js';

const MOST_PAGES = 100;

export interface FeedStatus {
  name: string;
  /** When it was last known to be current. */
  readAt: string | null;
  /** How many attempts in a row have failed, and why the last did. */
  failures: number;
  error: string | null;
  receipt: FeedReceipt | null;
}

interface PolledFeed {
  subscription: Subscription;
  status: FeedStatus;
  conditions: Download['conditions'];
  /** The length of the operation's log at the last reading. */
  position?: number;
  pages?: Page[];
  /** Tells the operation from an earlier one with the same id. */
  generation?: number;
  index: CapIndex;
  isWaiting?: boolean;
}

/** Reads the feeds that the operator has configured, again and again. */
@Injectable()
export class Poller implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Feeds');
  private readonly stopping = new AbortController();
  private readonly feeds = readSubscriptions(process.env.LIFELINE_FEEDS).map((subscription): PolledFeed => ({
    subscription,
    status: { name: subscription.name, readAt: null, failures: 0, error: null, receipt: null },
    conditions: {},
    index: new CapIndex(subscription, this.stopping.signal),
  }));
  private readonly tasks = this.feeds.map(
    (feed) =>
      new PeriodicTask(
        () => this.poll(feed),
        (error) => this.logger.error(error),
      ),
  );

  constructor(
    private readonly store: Store,
    private readonly intake: FeedIntake,
  ) {}

  onApplicationBootstrap(): void {
    for (const task of this.tasks) task.wake();
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.tasks.map((task) => task.stop()));
  }

  statusOf(operation: string): FeedStatus[] {
    return this.feeds.filter(({ subscription }) => subscription.operation === operation).map(({ status }) => status);
  }

  private async poll(feed: PolledFeed): Promise<number> {
    const { subscription, status } = feed;
    try {
      await this.read(feed);
      return pauseMs(subscription.everySeconds, 0);
    } catch (error) {
      if (this.stopping.signal.aborted) return 0;
      Object.assign(status, { failures: status.failures + 1, error: (error as Error).message.slice(0, 1000) });
      this.logger.warn(`${subscription.name}: ${JSON.stringify(status.error)}; its closures stay as they are`);
      return pauseMs(
        subscription.everySeconds,
        status.failures,
        error instanceof DownloadError ? error.retryAfterMs : 0,
      );
    }
  }

  private async read(feed: PolledFeed): Promise<void> {
    const { subscription, status } = feed;
    const operation = await this.store.operations.find(subscription.operation);
    if (!operation && !feed.isWaiting)
      this.logger.warn(
        `${subscription.name}: waiting for the operation ${JSON.stringify(subscription.operation)} to be started`,
      );
    feed.isWaiting = !operation;
    if (!operation) return;
    const { id, stage, generation } = operation;
    if (stage !== 'running')
      return void Object.assign(status, { failures: 0, error: `not read, since ${describeStage(id, stage)}` });
    if (generation !== feed.generation) Object.assign(feed, { generation, position: undefined, pages: undefined });
    // Other news may have added a link that an unchanged feed closes.
    const conditions = operation.lastPosition === feed.position ? feed.conditions : {};
    const first = await download(new URL(subscription.url), subscription, conditions, this.stopping.signal);
    if (first) {
      let read: Page[] = [];
      const pages = async (context: FeedContext) => {
        read = await this.pagesFrom(first, subscription, context);
        if (read[0].format === 'CAP') read = [await feed.index.follow(read[0], context)];
        return (await feedReaders()).sparing(read, feed.pages);
      };
      const mapping = { source: subscription.name, ...subscription.mapping };
      status.receipt = await this.intake.take(operation, { mapping, hints: {}, pages });
      // Kept only once its events are stored. An unchanged first page says nothing of the others, nor of missing alerts.
      const isWhole = read.length === 1 && !(read[0].format === 'CAP' && read[0].index.length);
      feed.conditions = isWhole ? first.conditions : {};
      feed.pages = read;
      feed.position = operation.lastPosition + status.receipt.accepted;
    }
    Object.assign(status, { readAt: formatTime(Date.now()), failures: 0, error: null });
  }

  private async pagesFrom(first: Download, subscription: Subscription, context: FeedContext): Promise<Page[]> {
    const { readPage, nextPageOf } = await feedReaders();
    const pages: Page[] = [];
    const seen = new Set<string>();
    let url = new URL(subscription.url);
    for (let current: Download | undefined = first; current;) {
      const page = await readPage({ name: subscription.name, bytes: current.bytes }, context);
      const next = nextPageOf(page);
      pages.push(page);
      if (!next) break;
      url = nextAddress(next, url);
      if (seen.has(url.href) || pages.length >= MOST_PAGES) throw new DownloadError('its pages do not come to an end');
      seen.add(url.href);
      current = await download(url, subscription, {}, this.stopping.signal);
    }
    return pages;
  }
}
