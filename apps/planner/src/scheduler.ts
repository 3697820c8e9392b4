import { Injectable, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Chore } from '#service';
import { Store } from '#store';
import { Stepper } from './stepper.js';

const POLL_MS = 1000;
const PAUSE_AFTER_FAILURE_MS = 2000;
// Each solve has threads of its own, so that a small operation never queues behind a large one.
const MOST_STEPS_AT_ONCE = 8;

/** Starts a step for each operation that has work, one at a time for each: news that comes meanwhile shares the next. */
@Injectable()
export class Scheduler implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Planner');
  private readonly chore = new Chore(
    () => this.startDueSteps(),
    (error) => this.logger.error(error),
  );
  private readonly running = new Map<string, Promise<void>>();
  /** When each operation may next take a step. The one that has waited longest goes first. */
  private readonly notBefore = new Map<string, number>();

  constructor(
    private readonly store: Store,
    private readonly stepper: Stepper,
  ) {}

  onApplicationBootstrap(): void {
    this.store.signals.on('work', () => this.chore.wake());
    this.chore.wake();
  }

  async onModuleDestroy(): Promise<void> {
    await this.chore.stop();
    await this.stepper.stop();
    await Promise.all(this.running.values());
  }

  private async startDueSteps(): Promise<number> {
    const waiting = (await this.store.operations.wakeTimes())
      .filter(({ id }) => !this.running.has(id))
      .map(({ id, wakeAt }) => ({ id, due: Math.max(wakeAt.getTime(), this.notBefore.get(id) ?? 0) }))
      .sort((a, b) => a.due - b.due);
    for (const { id, due } of waiting) {
      if (due > Date.now()) return Math.min(POLL_MS, due - Date.now());
      if (this.running.size < MOST_STEPS_AT_ONCE) this.running.set(id, this.step(id));
    }
    return POLL_MS;
  }

  private async step(id: string): Promise<void> {
    try {
      await this.stepper.step(id);
      this.notBefore.set(id, Date.now());
    } catch (error) {
      this.logger.error(`operation ${JSON.stringify(id)}: ${error instanceof Error ? error.stack : String(error)}`);
      this.notBefore.set(id, Date.now() + PAUSE_AFTER_FAILURE_MS);
    }
    this.running.delete(id);
    this.chore.wake();
  }
}
