import { runService } from '#service';
import { GatewayModule, prepareGateway } from './gateway.module.js';

await runService('gateway', GatewayModule, ({ port }) => ({ port, prepare: prepareGateway }));
