import { Injectable, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { JobPool } from '#jobs';
import { PeriodicTask, Readiness, Settings } from '#service';
import { Jobs, type WorkerSession } from '#store';
import { RunMaker } from './run-maker.js';

const ROUND_MS = 1000;
// Mistaking a slow simulator for a dead one only has a run made twice.
const SILENT_SECONDS = 10;

/** Keeps this process's workers on the queue, and gives the runs of a dead simulator to the living. */
@Injectable()
export class QueueWorker implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Simulator');
  private readonly jobs: Jobs;
  private readonly jobPool: JobPool;
  private readonly made: Counter;
  private readonly rounds: PeriodicTask;
  private checkedInAt = Date.now();
  private current?: { session: WorkerSession; maker: RunMaker };

  constructor(
    private readonly settings: Settings,
    registry: Registry,
    readiness: Readiness,
  ) {
    readiness.add('The simulator', () =>
      Date.now() - this.checkedInAt < SILENT_SECONDS * 1000 ? undefined : 'the simulator cannot reach its queue',
    );
    this.jobs = new Jobs(settings.databaseUrl);
    this.jobPool = new JobPool(settings.simulatorWorkers, settings.simulatorNiceness);
    this.made = new Counter({
      name: 'lifeline_simulator_runs_total',
      help: 'Runs that this simulator has finished',
      registers: [registry],
    });
    this.rounds = new PeriodicTask(
      () => this.goRound(),
      (error) => this.logger.error(`cannot reach the queue: ${String(error)}`),
    );
  }

  onApplicationBootstrap(): void {
    this.rounds.wake();
  }

  async onModuleDestroy(): Promise<void> {
    await this.rounds.stop();
    await this.endSession();
    await Promise.all([this.jobPool.close(), this.jobs.close()]);
  }

  private async goRound(): Promise<number> {
    if (this.current && !this.current.session.isSound()) await this.endSession();
    const { session, maker } = (this.current ??= await this.beginSession());
    await this.jobs.queue.checkIn(session.id, this.settings.simulatorWorkers, SILENT_SECONDS);
    if (session.isSound()) this.checkedInAt = Date.now();
    await maker.dropUnwanted();
    return ROUND_MS;
  }

  private async beginSession(): Promise<{ session: WorkerSession; maker: RunMaker }> {
    const maker = new RunMaker(this.jobs, this.jobPool, this.made);
    const session = await this.jobs.queue.beginSession(
      this.settings.simulatorWorkers,
      (ticket) => maker.make(ticket),
      (message) => this.logger.warn(message),
    );
    return { session, maker };
  }

  private async endSession(): Promise<void> {
    if (!this.current) return;
    const { session, maker } = this.current;
    this.current = undefined;
    maker.dropAll();
    await session.end();
    // Without Postgres, the others notice the silence instead.
    await this.jobs.queue.checkOut(session.id).catch(() => undefined);
  }
}
