import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { type OperationState, type OperationStatus, parse } from '#domain';
import { stateOf } from '#operation';
import { Requires } from '#service';
import { Store } from '#store';
import { ApiQueryOf } from './openapi.js';
import { OperationReader } from './operation-reader.js';
import { recentQuery } from './query.js';
import { SharedAnswers } from './shared-answers.js';

@ApiTags('Operations')
@Controller('api')
export class StateController {
  constructor(
    private readonly store: Store,
    private readonly reader: OperationReader,
    private readonly answers: SharedAnswers,
  ) {}

  @Get('operations')
  @Requires('viewer')
  @ApiOperation({ summary: 'The status of every operation, oldest first' })
  async list(): Promise<OperationStatus[]> {
    const statuses: OperationStatus[] = [];
    for (const { id } of await this.store.operations.list()) statuses.push(await this.status(id));
    return statuses;
  }

  @Get('scenarios/:id/status')
  @Requires('viewer')
  @ApiOperation({ summary: "An operation's time, its latest version, and whether that allows for all the news" })
  status(@Param('id') id: string): Promise<OperationStatus> {
    return this.reader.status(id);
  }

  @Get('scenarios/:id/state')
  @Requires('viewer')
  @ApiOperation({
    summary:
      'The status, with the scenario as last stated, its closures, fleets, orders, and stock on hand, committed and incoming',
  })
  @ApiQueryOf(recentQuery)
  async state(@Param('id') id: string, @Query() query: unknown, @Res() response: Response): Promise<void> {
    const { recent } = parse(recentQuery, query);
    const { operation, status } = await (recent ? this.reader.read(id) : this.reader.whole(id));
    const now = Date.parse(status.now);
    // The wall clock moves between any two requests.
    const key = ['state', recent, { ...status, now: Math.floor(now / 1000) }];
    await this.answers.send(response, key, (): OperationState => ({ ...status, ...stateOf(operation, now) }));
  }
}
