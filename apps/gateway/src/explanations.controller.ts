import { Controller, Get, Param } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import { Requires } from '#service';
import { Explanations } from './explanations.js';

@ApiTags('Plans')
@Controller('api/scenarios/:id')
export class ExplanationsController {
  constructor(private readonly explanations: Explanations) {}

  @Get('shortages')
  @Requires('viewer')
  @ApiOperation({ summary: 'The demands that the latest plan serves late or leaves unmet, and why' })
  shortages(@Param('id') id: string): Promise<object> {
    return this.explanations.shortages.ask(id);
  }

  @Get('explanation')
  @Requires('viewer')
  @ApiOperation({ summary: 'The shortages, with the bottlenecks and the price of fairness as measured by trial plans' })
  explanation(@Param('id') id: string): Promise<object> {
    return this.explanations.whole.ask(id);
  }
}
