import { Module } from '@nestjs/common';
import { QueueWorker } from './queue-worker.js';

@Module({ providers: [QueueWorker] })
export class SimulatorModule {}
