import { Module } from '@nestjs/common';
import { ExperimentsModule } from '../experiments/experiments.module.js';
import { StudiesController } from './studies.controller.js';

@Module({ imports: [ExperimentsModule], controllers: [StudiesController] })
export class StudiesModule {}
