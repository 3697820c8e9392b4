import { runService } from '#service';
import { DispatcherModule } from './dispatcher.module.js';

await runService('dispatcher', DispatcherModule, ({ healthPort }) => ({ port: healthPort }));
