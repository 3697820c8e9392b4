import { Module } from '@nestjs/common';
import { EventIntake } from './event-intake.js';
import { Scheduler } from './scheduler.js';
import { Stepper } from './stepper.js';

@Module({ providers: [EventIntake, Scheduler, Stepper] })
export class PlannerModule {}
