import { createRequire } from 'node:module';
import { Module } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { ArchivesController } from './archives.controller.js';
import { DecisionsController } from './decisions.controller.js';
import { EventsController } from './events.controller.js';
import { ExperimentsModule } from './experiments/experiments.module.js';
import { ExplanationsController } from './explanations.controller.js';
import { Explanations } from './explanations.js';
import { FeedsModule } from './feeds/feeds.module.js';
import { JSON_TYPES, LARGEST_BODY } from './json-body.js';
import { OperationReader } from './operation-reader.js';
import { PageModule } from './page/page.module.js';
import { PlansController } from './plans.controller.js';
import { ScenariosController } from './scenarios.controller.js';
import { SharedAnswers } from './shared-answers.js';
import { StateController } from './state.controller.js';

export { Exercises } from './page/exercises.js';

@Module({
  imports: [PageModule, FeedsModule, ExperimentsModule],
  controllers: [
    ScenariosController,
    EventsController,
    PlansController,
    DecisionsController,
    StateController,
    ExplanationsController,
    ArchivesController,
  ],
  providers: [OperationReader, SharedAnswers, Explanations],
})
export class GatewayModule {}

export function prepareGateway(app: NestExpressApplication): void {
  // Bodies stay bytes here, so that they are read, and their mistakes named, exactly as files are.
  app.useBodyParser('raw', { type: JSON_TYPES, limit: LARGEST_BODY });
  const { version, description } = createRequire(import.meta.url)('#package') as {
    version: string;
    description: string;
  };
  const about = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Lifeline')
    .setDescription(description)
    .setVersion(version)
    .build();
  SwaggerModule.setup('api/docs', app, () => SwaggerModule.createDocument(app, about), {
    swaggerOptions: { validatorUrl: null },
  });
}
