import { Inject, Injectable, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Registry } from 'prom-client';
import { Bus } from '#bus';
import { PeriodicTask, LeaseHolders, OutboxWatch, Readiness, Settings } from '#service';
import { Store } from '#store';
import { NewsWatch } from './intake/news-watch.js';
import { Improver } from './improver.js';
import { ParkedSweep } from './intake/parked-sweep.js';
import { Stepper } from './stepper.js';

const POLL_MS = 1000;
const PAUSE_AFTER_FAILURE_MS = 2000;
// Each solve has threads of its own, so that a small operation never queues behind a large one.
const MOST_STEPS_AT_ONCE = 8;
// A departure has a set time and needs no search, so it does not wait for those of others.
const MOST_WITH_DEPARTURES = 16;
// The key of the work that belongs to no operation. No operation has an empty id.
const HOUSEKEEPING = '';

/**
 * Starts a step for each operation in this copy's share that has work, one at a time for each: news that comes
 * meanwhile shares the next.
 */
@Injectable()
export class Scheduler implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Planner');
  private readonly onError = (error: unknown) => this.logger.error(error);
  private readonly stepping = new PeriodicTask(() => this.startDueSteps(), this.onError);
  private readonly housekeeping = new PeriodicTask(() => this.keepHouse(), this.onError);
  private readonly watching = new PeriodicTask(() => this.watchNews(), this.onError);
  private readonly holders: LeaseHolders;
  private readonly outbox?: OutboxWatch;
  private readonly running = new Map<string, Promise<void>>();
  /** When each operation may next take a step. The one that has waited longest goes first. */
  private readonly notBefore = new Map<string, number>();

  constructor(
    private readonly store: Store,
    private readonly stepper: Stepper,
    private readonly improver: Improver,
    private readonly parkedSweep: ParkedSweep,
    private readonly newsWatch: NewsWatch,
    { takeoverSeconds }: Settings,
    @Inject(Bus) bus: Bus | null,
    registry: Registry,
    readiness: Readiness,
  ) {
    this.holders = new LeaseHolders(store, {
      service: 'planner',
      takeoverSeconds,
      onChange: () => this.stepping.wake(),
    });
    readiness.add('The planner', () => (this.holders.holdsLease ? undefined : 'the planner holds no lease'));
    if (bus) this.outbox = new OutboxWatch(store, takeoverSeconds, registry);
  }

  onApplicationBootstrap(): void {
    this.store.signals.on('work', () => this.stepping.wake());
    this.holders.join();
    this.housekeeping.wake();
    this.watching.wake();
  }

  async onModuleDestroy(): Promise<void> {
    const tasks = [this.stepping, this.housekeeping, this.watching];
    await Promise.all([
      this.holders.leave(),
      this.improver.stop(),
      this.stepper.stop(),
      ...tasks.map((task) => task.stop()),
    ]);
    await Promise.all(this.running.values());
  }

  private async startDueSteps(): Promise<number> {
    const waiting = (await this.store.operations.wakeTimes())
      .filter(({ id }) => !this.running.has(id) && this.holders.isMine(id))
      .map(({ id, wakeAt }) => ({
        id,
        isTimed: wakeAt.getTime() > 0,
        due: Math.max(wakeAt.getTime(), this.notBefore.get(id) ?? 0),
      }))
      .sort((a, b) => a.due - b.due);
    const now = Date.now();
    for (const { id, isTimed } of waiting.filter(({ due }) => due <= now))
      if (this.running.size < (isTimed ? MOST_WITH_DEPARTURES : MOST_STEPS_AT_ONCE))
        this.running.set(id, this.step(id));
    if (!this.running.size)
      this.improver.resume(
        (id) => this.holders.isMine(id),
        () => this.stepping.wake(),
      );
    return Math.min(POLL_MS, (waiting.find(({ due }) => due > now)?.due ?? Infinity) - now);
  }

  private async step(id: string): Promise<void> {
    try {
      this.improver.interrupt();
      const outcome = await this.stepper.step(id);
      if (typeof outcome === 'object') this.improver.note(id, outcome.operation, outcome.seconds !== undefined);
      this.notBefore.set(id, Date.now() + (outcome === 'held' ? POLL_MS : 0));
    } catch (error) {
      const isDeleted = (await this.store.operations.find(id).catch(() => undefined)) === null;
      if (!isDeleted)
        this.logger.error(`operation ${JSON.stringify(id)}: ${error instanceof Error ? error.stack : String(error)}`);
      this.notBefore.set(id, Date.now() + PAUSE_AFTER_FAILURE_MS);
    }
    this.running.delete(id);
    this.stepping.wake();
  }

  private async watchNews(): Promise<number> {
    await this.newsWatch.look((id) => this.holders.isMine(id));
    return POLL_MS;
  }

  private async keepHouse(): Promise<number> {
    if (!this.holders.isMine(HOUSEKEEPING)) return POLL_MS;
    await this.outbox?.alertToUntoldReleases();
    return (await this.parkedSweep.run()) ? 0 : POLL_MS;
  }
}
