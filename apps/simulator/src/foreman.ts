import { Injectable, Logger, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Counter, Registry } from 'prom-client';
import { Workshop } from '#jobs';
import { Chore, Settings } from '#service';
import { Jobs, type Shift } from '#store';
import { RunMaker } from './run-maker.js';

const ROUND_MS = 1000;
// Mistaking a slow simulator for a dead one only has a run made twice.
const SILENT_SECONDS = 10;

/** Keeps this process's workers on the queue, and gives the runs of a dead simulator to the living. */
@Injectable()
export class Foreman implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger('Simulator');
  private readonly jobs: Jobs;
  private readonly workshop: Workshop;
  private readonly made: Counter;
  private readonly rounds: Chore;
  private current?: { shift: Shift; maker: RunMaker };

  constructor(
    private readonly settings: Settings,
    registry: Registry,
  ) {
    this.jobs = new Jobs(settings.databaseUrl);
    this.workshop = new Workshop(settings.simulatorWorkers, settings.simulatorNiceness);
    this.made = new Counter({
      name: 'lifeline_simulator_runs_total',
      help: 'Runs that this simulator has finished',
      registers: [registry],
    });
    this.rounds = new Chore(
      () => this.goRound(),
      (error) => this.logger.error(`cannot reach the queue: ${String(error)}`),
    );
  }

  onApplicationBootstrap(): void {
    this.rounds.wake();
  }

  async onModuleDestroy(): Promise<void> {
    await this.rounds.stop();
    await this.endShift();
    await Promise.all([this.workshop.close(), this.jobs.close()]);
  }

  private async goRound(): Promise<number> {
    if (this.current && !this.current.shift.isSound()) await this.endShift();
    const { shift, maker } = (this.current ??= await this.beginShift());
    await this.jobs.queue.checkIn(shift.id, this.settings.simulatorWorkers, SILENT_SECONDS);
    await maker.dropUnwanted();
    return ROUND_MS;
  }

  private async beginShift(): Promise<{ shift: Shift; maker: RunMaker }> {
    const maker = new RunMaker(this.jobs, this.workshop, this.made);
    const shift = await this.jobs.queue.beginShift(
      this.settings.simulatorWorkers,
      (ticket) => maker.make(ticket),
      (message) => this.logger.warn(message),
    );
    return { shift, maker };
  }

  private async endShift(): Promise<void> {
    if (!this.current) return;
    const { shift, maker } = this.current;
    this.current = undefined;
    maker.dropAll();
    await shift.end();
    // Without Postgres, the others notice the silence instead.
    await this.jobs.queue.checkOut(shift.id).catch(() => undefined);
  }
}
