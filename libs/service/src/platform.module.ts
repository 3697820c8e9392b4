import { type DynamicModule, Inject, Logger, Module, type OnApplicationShutdown } from '@nestjs/common';
import { collectDefaultMetrics, Registry } from 'prom-client';
import { Bus, KafkaBus } from '#bus';
import { Store } from '#store';
import { HealthController } from './health.controller.js';
import { Readiness } from './readiness.js';
import { Settings } from './settings.js';
import { Traffic } from './traffic.js';

/** What every service stands on: the settings, Postgres, Kafka (null without brokers) and the metrics. */
@Module({})
export class PlatformModule implements OnApplicationShutdown {
  constructor(
    private readonly store: Store,
    @Inject(Bus) private readonly bus: Bus | null,
  ) {}

  static async connect(settings: Settings): Promise<DynamicModule> {
    const store = await Store.open(settings.databaseUrl).catch(failure('Postgres (DATABASE_URL)'));
    const logger = new Logger('Bus');
    const bus = settings.kafka ? new KafkaBus(settings.kafka, (message) => logger.warn(message)) : null;
    try {
      await bus?.open().catch(failure('Kafka (KAFKA_BROKERS)'));
    } catch (error) {
      await Promise.all([bus?.close(), store.close()]);
      throw error;
    }
    const registry = new Registry();
    collectDefaultMetrics({ register: registry });
    const readiness = new Readiness();
    readiness.add('Postgres', () => store.problem());
    if (bus) readiness.add('Kafka', async () => ((await bus.isReachable()) ? undefined : 'Kafka does not answer'));
    const providers = [
      { provide: Readiness, useValue: readiness },
      { provide: Traffic, useValue: new Traffic() },
      { provide: Settings, useValue: settings },
      { provide: Store, useValue: store },
      { provide: Bus, useValue: bus },
      { provide: Registry, useValue: registry },
    ];
    return { module: PlatformModule, global: true, controllers: [HealthController], providers, exports: providers };
  }

  async onApplicationShutdown(): Promise<void> {
    await this.bus?.close();
    await this.store.close();
  }
}

function failure(what: string): (cause: Error & { code?: string }) => never {
  return (cause) => {
    throw new Error(`cannot use ${what}: ${cause.message || cause.code}`, { cause });
  };
}
