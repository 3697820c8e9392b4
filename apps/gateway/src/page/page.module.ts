import { Module } from '@nestjs/common';
import { Exercises } from './exercises.js';
import { ExercisesController } from './exercises.controller.js';
import { PageController } from './page.controller.js';
import { PageSettings, readPageSettings } from './page-settings.js';

/** The dashboard's files, and the exercise that it plays. */
@Module({
  controllers: [PageController, ExercisesController],
  providers: [Exercises, { provide: PageSettings, useFactory: () => readPageSettings(process.env) }],
})
export class PageModule {}
