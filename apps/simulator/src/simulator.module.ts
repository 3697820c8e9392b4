import { Module } from '@nestjs/common';
import { Foreman } from './foreman.js';

@Module({ providers: [Foreman] })
export class SimulatorModule {}
