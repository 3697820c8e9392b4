import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import { parse } from '#domain';
import { Requires } from '#service';
import { Explanations } from './explanations.js';
import { ApiQueryOf } from './openapi.js';
import { recentQuery } from './query.js';

@ApiTags('Plans')
@Controller('api/scenarios/:id')
export class ExplanationsController {
  constructor(private readonly explanations: Explanations) {}

  @Get('shortages')
  @Requires('viewer')
  @ApiOperation({ summary: 'The demands that the latest plan serves late or leaves unmet, and why' })
  @ApiQueryOf(recentQuery)
  shortages(@Param('id') id: string, @Query() query: unknown): Promise<object> {
    return this.explanations.shortages.ask(id, parse(recentQuery, query).recent);
  }

  @Get('explanation')
  @Requires('viewer')
  @ApiOperation({ summary: 'The shortages, with the bottlenecks and the price of fairness as measured by trial plans' })
  @ApiQueryOf(recentQuery)
  explanation(@Param('id') id: string, @Query() query: unknown): Promise<object> {
    return this.explanations.whole.ask(id, parse(recentQuery, query).recent);
  }
}
