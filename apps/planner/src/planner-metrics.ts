import { Injectable } from '@nestjs/common';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Plan } from '#domain';
import { forScrape } from '#service';
import { Store } from '#store';

@Injectable()
export class PlannerMetrics {
  readonly solveSeconds: Histogram;
  readonly solverFailures: Counter;
  readonly discardedSteps: Counter;
  private readonly gap: Histogram;

  constructor(store: Store, registry: Registry) {
    const registers = [registry];
    this.solveSeconds = new Histogram({ name: 'lifeline_solve_seconds', help: 'Time spent on a re-plan', registers });
    this.gap = new Histogram({
      name: 'lifeline_plan_gap',
      help: "How far a re-plan's score may be above the best, as a share of the score",
      buckets: [0.0001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5],
      registers,
    });
    this.solverFailures = new Counter({
      name: 'lifeline_solver_failures_total',
      help: 'Solver threads that crashed, hung or gave an invalid plan',
      registers,
    });
    this.discardedSteps = new Counter({
      name: 'lifeline_steps_discarded_total',
      help: 'Steps that another planner, news or the clock overtook before they were stored',
      registers,
    });
    new Gauge({
      name: 'lifeline_alerts',
      help: 'Operations with an alert',
      labelNames: ['kind'],
      registers,
      async collect() {
        const counts = await forScrape(store.alerts.counts(), []);
        this.reset();
        for (const { kind, count } of counts) this.set({ kind }, count);
      },
    });
    new Gauge({
      name: 'lifeline_pending_events',
      help: 'Events in the log that no plan has taken in yet',
      registers,
      async collect() {
        this.set(await forScrape(store.steps.countPending(), NaN));
      },
    });
  }

  observeGap({ score, bound }: Plan): void {
    if (bound !== null) this.gap.observe(score > 0 ? (score - bound) / score : 0);
  }
}
