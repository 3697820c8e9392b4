import { Module } from '@nestjs/common';
import { SituationController } from './situation.controller.js';

@Module({ controllers: [SituationController] })
export class SituationModule {}
