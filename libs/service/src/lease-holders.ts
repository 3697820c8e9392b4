import { createHash } from 'node:crypto';
import { Logger } from '@nestjs/common';
import type { Lease, SharedService, Store } from '#store';
import { PeriodicTask } from './periodic-task.js';

const RENEW_MS = 500;

export interface LeaseOptions {
  service: SharedService;
  /** How long a silent copy keeps its share. */
  takeoverSeconds: number;
  /** Called when this copy's share may have changed. */
  onChange: () => void;
  /** A copy that is not fit for its work leaves it to the others. */
  isFit?: () => Promise<boolean>;
}

/**
 * The live copies of a service, which share the work by a hash of its key. Sharing only saves effort. For a moment two
 * copies may both take a key for theirs, so the work must be safe without it.
 */
export class LeaseHolders {
  private readonly logger = new Logger('Leases');
  private readonly lease: Lease;
  private readonly task = new PeriodicTask(
    () => this.renew(),
    (error) => this.logger.warn(`cannot renew the ${this.options.service}'s lease: ${String(error)}`),
  );
  private members: string[] = [];
  private renewedAt = 0;

  constructor(
    store: Store,
    private readonly options: LeaseOptions,
  ) {
    this.lease = store.leases.create(options.service, options.takeoverSeconds);
  }

  get holdsLease(): boolean {
    return Date.now() - this.renewedAt < this.options.takeoverSeconds * 1000;
  }

  join(): void {
    this.task.wake();
  }

  isMine(key: string): boolean {
    return ownerOf(key, this.members) === this.lease.member;
  }

  /** Hands this copy's share to the others at once. */
  async leave(): Promise<void> {
    await this.task.stop();
    this.members = [];
    // Without Postgres the lease runs out by itself.
    await this.lease.giveUp().catch(() => undefined);
    await this.lease.close();
  }

  private async renew(): Promise<number> {
    const before = this.members.join();
    if ((await this.options.isFit?.()) === false) {
      [this.members, this.renewedAt] = [[], 0];
      await this.lease.giveUp();
    } else {
      this.members = await this.lease.renew();
      this.renewedAt = Date.now();
    }
    if (this.members.join() !== before) this.options.onChange();
    const evicted = await this.lease.evictStalled();
    if (evicted) this.logger.warn(`ended ${evicted} stalled Postgres sessions that held up others`);
    return RENEW_MS;
  }
}

/** Rendezvous hashing: when a member comes or goes, only its own keys move. */
export function ownerOf(key: string, members: readonly string[]): string | undefined {
  const bids = members.map((member) => ({ member, bid: createHash('sha256').update(`${member} ${key}`).digest() }));
  return bids.sort((a, b) => a.bid.compare(b.bid))[0]?.member;
}
