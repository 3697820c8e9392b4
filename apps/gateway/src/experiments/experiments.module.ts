import { Module } from '@nestjs/common';
import { ExperimentsController } from './experiments.controller.js';
import { JobService } from './job-service.js';

@Module({ controllers: [ExperimentsController], providers: [JobService], exports: [JobService] })
export class ExperimentsModule {}
