import { Controller, Get, NotFoundException, Param, Query, Res } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiParam, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import { diffDispatches, InputError, MEASURES, parse, type PlanVersion, planVersionSchema } from '#domain';
import { Requires } from '#service';
import { type OperationHead, Store } from '#store';
import { ApiQueryOf, described } from './openapi.js';
import { OperationPipe } from './operation.pipe.js';
import { counter, recentQuery } from './query.js';
import { SharedAnswers } from './shared-answers.js';

const historyQuery = z.object({
  after: counter.default(0).describe('Only the versions after this one'),
  until: counter.optional().describe('Only the versions up to and including this one'),
});
const diffQuery = z.object({
  since: counter.optional().describe('The version to compare with; by default the one before'),
});
const VERSION = { name: 'version', description: 'A number from 1, or `latest`', example: 'latest' };

@ApiTags('Plans')
@ApiParam({ name: 'id', type: String })
@Controller('api/scenarios/:id/plans')
export class PlansController {
  constructor(
    private readonly store: Store,
    private readonly answers: SharedAnswers,
  ) {}

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'The history: each version with its causes and measures, oldest first' })
  @ApiQueryOf(historyQuery)
  history(
    @Param('id', OperationPipe) { id, lastVersion }: OperationHead,
    @Query() query: unknown,
    @Res() response: Response,
  ): Promise<void> {
    const { after, until = lastVersion } = parse(historyQuery, query);
    const last = Math.min(until, lastVersion);
    return this.answers.send(response, ['history', id, after, last], () => this.store.plans.history(id, after, last));
  }

  @Get(':version')
  @Requires('viewer')
  @ApiOperation({ summary: 'One version of the plan' })
  @ApiParam(VERSION)
  @ApiQueryOf(recentQuery)
  @ApiOkResponse(described(planVersionSchema))
  plan(
    @Param('id', OperationPipe) operation: OperationHead,
    @Param('version') version: string,
    @Query() query: unknown,
    @Res() response: Response,
  ): Promise<void> {
    const { recent } = parse(recentQuery, query);
    const key = ['plan', operation.id, numberOf(operation, version), recent];
    return this.answers.send(response, key, () => this.find(operation, version, recent));
  }

  @Get(':version/diff')
  @Requires('viewer')
  @ApiOperation({
    summary: 'What a version added, changed, cancelled and released, and by how much it moved each measure',
  })
  @ApiParam(VERSION)
  @ApiQueryOf(diffQuery)
  diff(
    @Param('id', OperationPipe) operation: OperationHead,
    @Param('version') version: string,
    @Query() query: unknown,
    @Res() response: Response,
  ): Promise<void> {
    const { since } = parse(diffQuery, query);
    const key = ['diff', operation.id, numberOf(operation, version), since];
    return this.answers.send(response, key, () => this.compare(operation, version, since));
  }

  private async compare(operation: OperationHead, version: string, since?: number): Promise<object> {
    const plan = await this.find(operation, version, true);
    if (since !== undefined && since >= plan.version)
      throw InputError.at('since', `must be before version ${plan.version}`);
    const { plans } = this.store;
    const previous = await plans.findRecent(operation.id, since ?? plan.version - 1);
    const [before, after] = await plans.comparable(operation.id, previous, plan);
    const measures = Object.fromEntries(
      MEASURES.map((name) => [name, plan.measures[name] - (previous?.measures[name] ?? 0)]),
    );
    return {
      version: plan.version,
      causes: plan.causes,
      measures,
      ...diffDispatches(before, after),
    };
  }

  private async find(operation: OperationHead, version: string, recent: boolean): Promise<PlanVersion> {
    const { id, lastVersion } = operation;
    const plan = await this.store.plans[recent ? 'findRecent' : 'find'](id, numberOf(operation, version));
    if (plan) return plan;
    throw new NotFoundException(
      lastVersion ? `There is no version ${version}; the latest is ${lastVersion}.` : 'There is no plan yet.',
    );
  }
}

function numberOf({ lastVersion }: OperationHead, version: string): number {
  return version === 'latest' ? lastVersion : (counter.safeParse(version).data ?? 0);
}
