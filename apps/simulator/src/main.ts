import { runService } from '#service';
import { SimulatorModule } from './simulator.module.js';

await runService('simulator', SimulatorModule, ({ healthPort }) => ({ port: healthPort }));
