import { Controller, Get, Header, Inject, ServiceUnavailableException } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import { Registry } from 'prom-client';
import { Bus } from '#bus';
import { Readiness } from './readiness.js';
import { Requires } from './requires.js';

@ApiTags('Health')
@Controller()
export class HealthController {
  constructor(
    private readonly readiness: Readiness,
    @Inject(Bus) private readonly bus: Bus | null,
    private readonly registry: Registry,
  ) {}

  @Get('health')
  @Requires('anyone')
  @ApiOperation({ summary: 'Readiness: 200 when Postgres and Kafka answer, else 503' })
  async health(): Promise<object> {
    const problems = await this.readiness.problems();
    if (problems.length) throw new ServiceUnavailableException(problems.join('; '));
    return { status: 'ok', postgres: 'up', kafka: this.bus ? 'up' : 'not configured' };
  }

  @Get('metrics')
  @Requires('viewer')
  @Header('content-type', Registry.PROMETHEUS_CONTENT_TYPE)
  @ApiOperation({ summary: 'Prometheus metrics of this process' })
  metrics(): Promise<string> {
    return this.registry.metrics();
  }
}
