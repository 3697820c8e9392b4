import { Module } from '@nestjs/common';
import { Improver } from './improver.js';
import { Admission } from './intake/admission.js';
import { EventIntake } from './intake/event-intake.js';
import { NewsWatch } from './intake/news-watch.js';
import { ParkedSweep } from './intake/parked-sweep.js';
import { PlannerMetrics } from './planner-metrics.js';
import { Replanner } from './replanner.js';
import { ReleaseGate } from './release-gate.js';
import { Scheduler } from './scheduler.js';
import { Stepper } from './stepper.js';

@Module({
  providers: [
    Admission,
    EventIntake,
    NewsWatch,
    Improver,
    PlannerMetrics,
    Replanner,
    ReleaseGate,
    Scheduler,
    ParkedSweep,
    Stepper,
  ],
})
export class PlannerModule {}
