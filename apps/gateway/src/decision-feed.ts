import { EventEmitter, once } from 'node:events';
import { Injectable } from '@nestjs/common';
import { PeriodicTask } from '#service';
import { Store } from '#store';

/** Decisions in a row, as server-sent events. */
export interface DecisionPage {
  bytes: Buffer;
  last: number;
}

const LARGEST_PAGE = 256 * 1024;
const MOST_KEPT_PAGES = 8;
// A signal can be lost with its connection.
const POLL_MS = 5000;

/** One operation's decisions. It asks Postgres once for all who listen, and they share the bytes of each page. */
export class Channel {
  listeners = 0;
  private head = 0;
  private generation?: number;
  private readonly pages = new Map<number, Promise<DecisionPage>>();
  private readonly news = new EventEmitter().setMaxListeners(0);
  private readonly watch = new PeriodicTask(
    () => this.look(),
    () => undefined,
  );
  private readonly stopListening: () => void;

  constructor(
    private readonly store: Store,
    private readonly id: string,
  ) {
    this.stopListening = store.signals.on('decisions', (operation) => operation === id && this.watch.wake());
    this.watch.wake();
  }

  /** The next page, at once or when it comes. Undefined after a quiet spell. */
  async after(sequence: number, signal: AbortSignal): Promise<DecisionPage | undefined> {
    if (sequence >= this.head) await once(this.news, 'looked', { signal });
    if (sequence >= this.head) return undefined;
    const page = this.pages.get(sequence) ?? this.read(sequence);
    this.pages.set(sequence, page);
    for (const oldest of [...this.pages.keys()].slice(0, -MOST_KEPT_PAGES)) this.pages.delete(oldest);
    return page.catch((error: unknown) => {
      this.pages.delete(sequence);
      throw error;
    });
  }

  close(): void {
    this.stopListening();
    void this.watch.stop();
  }

  private async look(): Promise<number> {
    const { lastSequence = 0, generation } = (await this.store.operations.find(this.id)) ?? {};
    if (generation !== this.generation) this.pages.clear();
    [this.head, this.generation] = [lastSequence, generation];
    this.news.emit('looked');
    return POLL_MS;
  }

  private async read(after: number): Promise<DecisionPage> {
    const { head } = this;
    let [text, last] = ['', after];
    for (const decision of await this.store.decisions.after(this.id, after)) {
      if (text.length >= LARGEST_PAGE) break;
      text += `id: ${decision.sequence}\ndata: ${JSON.stringify(decision)}\n\n`;
      last = decision.sequence;
    }
    // The numbers up to the head were those of a deleted operation with this id.
    return text ? { bytes: Buffer.from(text), last } : { bytes: Buffer.from(': none\n\n'), last: head };
  }
}

@Injectable()
export class DecisionFeed {
  private readonly channels = new Map<string, Channel>();

  constructor(private readonly store: Store) {}

  /** Lends an operation's channel, which is open for as long as anyone has it. */
  async follow(id: string, listen: (channel: Channel) => Promise<void>): Promise<void> {
    const channel = this.channels.get(id) ?? new Channel(this.store, id);
    this.channels.set(id, channel);
    channel.listeners++;
    try {
      await listen(channel);
    } finally {
      if (!--channel.listeners) {
        this.channels.delete(id);
        channel.close();
      }
    }
  }
}
