import { Controller, Get, Header, Inject, ServiceUnavailableException } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import { Registry } from 'prom-client';
import { Bus } from '#bus';
import { Requires } from './access/requires.js';
import { Readiness } from './readiness.js';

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
  @ApiOperation({ summary: 'Readiness: 200 when this process can do its work, else 503 with the reasons' })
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
