import { Controller, Get, NotFoundException, Param } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiParam, ApiTags } from '@nestjs/swagger';
import { diffDispatches, type HistoryEntry, MEASURES, type PlanVersion, planVersionSchema } from '#domain';
import { Requires } from '#service';
import { type OperationHead, Store } from '#store';
import { described } from './openapi.js';
import { OperationPipe } from './operation.pipe.js';
import { counter } from './query.js';

const VERSION = { name: 'version', description: 'A number from 1, or `latest`', example: 'latest' };

@ApiTags('Plans')
@ApiParam({ name: 'id', type: String })
@Controller('api/scenarios/:id/plans')
export class PlansController {
  constructor(private readonly store: Store) {}

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'The history: each version with its causes and measures, oldest first' })
  history(@Param('id', OperationPipe) { id }: OperationHead): Promise<HistoryEntry[]> {
    return this.store.plans.history(id);
  }

  @Get(':version')
  @Requires('viewer')
  @ApiOperation({ summary: 'One version of the plan' })
  @ApiParam(VERSION)
  @ApiOkResponse(described(planVersionSchema))
  async plan(
    @Param('id', OperationPipe) { id, lastVersion }: OperationHead,
    @Param('version') version: string,
  ): Promise<PlanVersion> {
    const plan = await this.store.plans.find(
      id,
      version === 'latest' ? lastVersion : (counter.safeParse(version).data ?? 0),
    );
    if (plan) return plan;
    throw new NotFoundException(
      lastVersion ? `There is no version ${version}; the latest is ${lastVersion}.` : 'There is no plan yet.',
    );
  }

  @Get(':version/diff')
  @Requires('viewer')
  @ApiOperation({
    summary: 'What a version added, changed, cancelled and released, and by how much it moved each measure',
  })
  @ApiParam(VERSION)
  async diff(@Param('id', OperationPipe) operation: OperationHead, @Param('version') version: string): Promise<object> {
    const plan = await this.plan(operation, version);
    const previous = await this.store.plans.find(operation.id, plan.version - 1);
    const measures = Object.fromEntries(
      MEASURES.map((name) => [name, plan.measures[name] - (previous?.measures[name] ?? 0)]),
    );
    return {
      version: plan.version,
      causes: plan.causes,
      measures,
      ...diffDispatches(previous?.dispatches ?? [], plan.dispatches),
    };
  }
}
