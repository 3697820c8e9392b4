import { setTimeout as sleep } from 'node:timers/promises';
import type { OperationStatus } from '#domain';
import { call, type OperationClient, isBusy } from './operation-client.js';
import { secondsSince } from './scale.js';

const VERSIONS_A_PAGE = 100;

/** Makes the requests of a dashboard that shows the map, as apps/dashboard/src/api does, but draws nothing. */
export class Page {
  readonly statusSeconds: number[] = [];
  /** When each version was first shown. */
  readonly shown: { version: number; at: number }[] = [];
  readonly failures: unknown[] = [];
  bytes = 0;
  private readonly asides = new Set<Promise<unknown>>();
  private known?: OperationStatus;

  constructor(private readonly client: OperationClient) {}

  async follow(until: AbortSignal): Promise<void> {
    for (let listedAt = -Infinity; !until.aborted; await sleep(this.known && isBusy(this.known) ? 300 : 1000)) {
      if (secondsSince(listedAt) > 10) {
        listedAt = performance.now();
        this.aside('../../operations');
      }
      await this.refresh().catch((error: unknown) => this.failures.push(error));
    }
  }

  /** Loads all that a page which has just been opened asks for. */
  async open(): Promise<{ seconds: number; bytes: number }> {
    const began = performance.now();
    await this.refresh();
    await Promise.all([...this.asides, this.get('doubts?limit=1')]);
    if (this.failures.length) throw this.failures[0];
    return { seconds: secondsSince(began), bytes: this.bytes };
  }

  private async refresh(): Promise<void> {
    const began = performance.now();
    const status = await this.client.status();
    this.statusSeconds.push(secondsSince(began));
    const { revision, version = 0 } = this.known ?? {};
    if (status.revision !== revision) await this.get('state?recent=true');
    if (status.version !== version) {
      const history = `plans?after=${Math.max(version, status.version - VERSIONS_A_PAGE)}&until=${status.version}`;
      await Promise.all([this.get(`plans/${status.version}?recent=true`), this.get(history)]);
      this.shown.push({ version: status.version, at: performance.now() });
      this.aside('shortages?recent=true');
    }
    this.known = status;
  }

  private aside(path: string): void {
    const request = this.get(path).catch((error: unknown) => this.failures.push(error));
    this.asides.add(request);
    void request.then(() => this.asides.delete(request));
  }

  private async get(path: string): Promise<void> {
    const { length } = await call(this.client.url(path), undefined, { 'accept-encoding': 'gzip' });
    this.bytes += length;
  }
}
