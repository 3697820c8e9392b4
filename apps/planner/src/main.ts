import { runService } from '#service';
import { PlannerModule } from './planner.module.js';

await runService('planner', PlannerModule, ({ healthPort }) => ({ port: healthPort }));
