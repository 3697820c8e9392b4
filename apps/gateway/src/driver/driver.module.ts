import { Module } from '@nestjs/common';
import { DriverController } from './driver.controller.js';
import { DriverKeysController } from './driver-keys.controller.js';
import { DriverPageController } from './driver-page.controller.js';
import { ReportIntake } from './report-intake.js';

/** The driver's page, its routes, and the keys that open them. */
@Module({ controllers: [DriverPageController, DriverController, DriverKeysController], providers: [ReportIntake] })
export class DriverModule {}
