import { Controller, Get, Header, Inject, ServiceUnavailableException } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import { Registry } from 'prom-client';
import { Bus } from '#bus';
import { Store } from '#store';

@ApiTags('Health')
@Controller()
export class HealthController {
  constructor(
    private readonly store: Store,
    @Inject(Bus) private readonly bus: Bus | null,
    private readonly registry: Registry,
  ) {}

  @Get('health')
  @ApiOperation({ summary: 'Readiness: 200 when Postgres and Kafka answer, else 503' })
  async health(): Promise<object> {
    const [postgres, kafka] = await Promise.all([this.store.isReachable(), this.bus?.isReachable()]);
    if (!postgres) throw new ServiceUnavailableException('Postgres does not answer');
    if (kafka === false) throw new ServiceUnavailableException('Kafka does not answer');
    return { status: 'ok', postgres: 'up', kafka: kafka ? 'up' : 'not configured' };
  }

  @Get('metrics')
  @Header('content-type', Registry.PROMETHEUS_CONTENT_TYPE)
  @ApiOperation({ summary: 'Prometheus metrics of this process' })
  metrics(): Promise<string> {
    return this.registry.metrics();
  }
}
