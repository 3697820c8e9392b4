import { Module } from '@nestjs/common';
import { ExperimentsController } from './experiments.controller.js';
import { JobDesk } from './job-desk.js';

@Module({ controllers: [ExperimentsController], providers: [JobDesk], exports: [JobDesk] })
export class ExperimentsModule {}
