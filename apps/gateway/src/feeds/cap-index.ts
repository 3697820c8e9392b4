import { InputError } from '#domain';
import { type CapPage, type FeedContext, feedReaders } from '#formats';
import { alertAddress, type Download, download, DownloadError } from './download.js';
import type { Subscription } from './subscriptions.js';

// Closures wait for the whole reading, so a long or slow index is fetched over several.
const MOST_FETCHED = 200;
const AT_ONCE = 4;

type Entry = CapPage['index'][number];

interface Fetched {
  updated?: string;
  conditions: Download['conditions'];
  alerts: CapPage['alerts'];
}

/** Fetches the alerts that a CAP index links to, and keeps each for as long as it is listed unchanged. */
export class CapIndex {
  private fetched = new Map<string, Fetched>();
  /** When each listed link was last asked for, so that those which keep failing cannot starve the rest. */
  private turns = new Map<string, number>();
  private turn = 0;

  constructor(
    private readonly subscription: Subscription,
    private readonly stopping: AbortSignal,
  ) {}

  /** The page with its linked alerts, and in `index` the entries whose alerts could not be had. */
  async follow(page: CapPage, context: FeedContext): Promise<CapPage> {
    const listed = new Set(page.index.map(({ link }) => link));
    this.fetched = new Map([...this.fetched].filter(([link]) => listed.has(link)));
    this.turns = new Map([...this.turns].filter(([link]) => listed.has(link)));
    const isCurrent = ({ link = '', updated }: Entry) =>
      updated !== undefined && this.fetched.get(link)?.updated === updated;
    const turnOf = ({ link = '' }: Entry) => this.turns.get(link) ?? 0;
    const due = page.index.filter((entry) => !isCurrent(entry)).sort((a, b) => turnOf(a) - turnOf(b));
    const failures = new Map<Entry, string>();
    const deadline = Date.now() + this.subscription.timeoutSeconds * 1000;
    let asked = 0;
    const work = async () => {
      for (let entry; asked < MOST_FETCHED && Date.now() < deadline && (entry = due.shift());) {
        asked++;
        const failure = await this.fetch(entry, context);
        if (failure) failures.set(entry, failure);
      }
    };
    await Promise.all(Array.from({ length: AT_ONCE }, work));
    for (const entry of due)
      if (entry.updated !== undefined || !this.fetched.has(entry.link ?? ''))
        failures.set(entry, 'its alert is still to be fetched');
    return {
      format: 'CAP',
      alerts: [...page.alerts, ...[...this.fetched.values()].flatMap(({ alerts }) => alerts)],
      index: [...failures].map(([entry, failure]) => ({ ...entry, failure })),
    };
  }

  /** Gives the reason if it fails. */
  private async fetch({ link, title, updated }: Entry, context: FeedContext): Promise<string | undefined> {
    if (link === undefined) return 'it has no link to an alert';
    this.turns.set(link, ++this.turn);
    const known = this.fetched.get(link);
    try {
      const address = alertAddress(link, new URL(this.subscription.url));
      const answer = await download(address, this.subscription, known?.conditions ?? {}, this.stopping);
      if (!answer) return void (known && this.fetched.set(link, { ...known, updated }));
      const page = await (await feedReaders()).readPage({ name: title, bytes: answer.bytes }, context);
      if (page.format !== 'CAP' || !page.alerts.length) return 'it links to something that is not a CAP alert';
      this.fetched.set(link, { updated, conditions: answer.conditions, alerts: page.alerts });
      return undefined;
    } catch (error) {
      if (this.stopping.aborted || !(error instanceof DownloadError || error instanceof InputError)) throw error;
      // The publisher has asked to be left alone, which holds for its other alerts too.
      if (error instanceof DownloadError && error.retryAfterMs) throw error;
      return error.message;
    }
  }
}
