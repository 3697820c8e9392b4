import { Controller, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { ApiBody, ApiOperation, ApiParam, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { InputError, parse, readAll, record } from '#domain';
import { hintsSchema } from '#formats';
import { CalledBy, type Caller, Requires } from '#service';
import { type OperationHead, Store } from '#store';
import { submissionOf } from './access/authorship.js';
import { ApiQueryOf, described, eventSchema } from './openapi.js';
import { noSuchOperation, OperationPipe } from './operation.pipe.js';
import { counter } from './query.js';
import { sentEvents, type Upload, Uploaded } from './upload.js';

const LARGEST_PAGE = 1000;
const pageQuery = record({
  after: counter.default(0).describe('The `next` of the previous page'),
  limit: counter.pipe(z.number().min(1)).default(LARGEST_PAGE).describe(`At most ${LARGEST_PAGE}`),
});

@ApiTags('Events')
@ApiParam({ name: 'id', type: String })
@Controller('api/scenarios/:id/events')
export class EventsController {
  constructor(private readonly store: Store) {}

  @Post()
  @Requires('feed')
  @HttpCode(202)
  @ApiOperation({ summary: 'Report one event or several; if any is refused, none is stored' })
  @ApiQueryOf(hintsSchema)
  @ApiBody(described(z.union([eventSchema, z.array(eventSchema)])))
  async report(@Param('id') id: string, @Uploaded() upload: Upload, @CalledBy() caller: Caller): Promise<object> {
    const scenario = (await this.store.operations.scenarioOf(id)) ?? noSuchOperation(id);
    const { batch, locate } = await sentEvents(upload, scenario);
    const submissions = readAll(
      batch,
      (sent) => submissionOf(sent, caller),
      (error, _, index) => locate(error, index),
    );
    const { accepted, repeated, refused } = await this.store.log.append(scenario, submissions, { allOrNone: true });
    if (refused.size) throw new InputError([...refused].flatMap(([index, error]) => locate(error, index).issues));
    return { accepted, repeated, ...(upload.notes.length && { notes: upload.notes }) };
  }

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'The events as they were sent, in the order in which they were stored' })
  @ApiQueryOf(pageQuery)
  page(@Param('id', OperationPipe) { id }: OperationHead, @Query() query: unknown): Promise<object> {
    const { after, limit } = parse(pageQuery, query);
    return this.store.log.page(id, after, Math.min(limit, LARGEST_PAGE));
  }
}
