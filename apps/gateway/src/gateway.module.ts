import { Module } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { AccessModule } from './access/access.module.js';
import { ArchivesController } from './archives.controller.js';
import { RevisionsModule } from './revisions/revisions.module.js';
import { LifecycleModule } from './lifecycle/lifecycle.module.js';
import { SituationModule } from './situation/situation.module.js';
import { CallsModule } from './calls/calls.module.js';
import { DriverModule } from './driver/driver.module.js';
import { takeJsonBodies } from './body-limits.js';
import { DecisionFeed } from './decision-feed.js';
import { DecisionsController } from './decisions.controller.js';
import { DocumentsController } from './documents/documents.controller.js';
import { serveHttpDocument } from './documents/http-document.js';
import { DoubtsController } from './doubts.controller.js';
import { EventsController } from './events.controller.js';
import { ExperimentsModule } from './experiments/experiments.module.js';
import { ExplanationsController } from './explanations.controller.js';
import { Explanations } from './explanations.js';
import { FeedsModule } from './feeds/feeds.module.js';
import { PageModule } from './page/page.module.js';
import { PlansController } from './plans.controller.js';
import { RoadsModule } from './roads/roads.module.js';
import { RoadViewsController } from './roads/road-views.controller.js';
import { ScenariosController } from './scenarios.controller.js';
import { SetupModule } from './setup/setup.module.js';
import { ReaderModule } from './reader.module.js';
import { StateController } from './state.controller.js';
import { StudiesModule } from './studies/studies.module.js';

export { Exercises } from './page/exercises.js';

@Module({
  imports: [
    ReaderModule,
    AccessModule,
    PageModule,
    FeedsModule,
    ExperimentsModule,
    StudiesModule,
    SetupModule,
    RoadsModule,
    RevisionsModule,
    LifecycleModule,
    SituationModule,
    CallsModule,
    DriverModule,
  ],
  controllers: [
    ScenariosController,
    EventsController,
    PlansController,
    DecisionsController,
    DocumentsController,
    StateController,
    RoadViewsController,
    DoubtsController,
    ExplanationsController,
    ArchivesController,
  ],
  providers: [DecisionFeed, Explanations],
})
export class GatewayModule {}

export function prepareGateway(app: NestExpressApplication): void {
  takeJsonBodies(app);
  serveHttpDocument(app);
}
