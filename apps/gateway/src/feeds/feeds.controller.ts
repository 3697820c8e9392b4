import { Controller, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { ApiConsumes, ApiOperation, ApiParam, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { parse, record } from '#domain';
import { decodeAsTold, type FeedContext, feedReaders, hintsSchema, parseJson, readMapping, within } from '#formats';
import { CalledBy, type Caller, Requires } from '#service';
import type { OperationHead } from '#store';
import { ApiQueryOf } from '../openapi.js';
import { OperationPipe } from '../operation.pipe.js';
import { type Upload, Uploaded } from '../upload.js';
import { FeedIntake, type FeedReceipt } from './feed-intake.js';
import { type FeedStatus, Poller } from './poller.js';

const feedQuery = record({
  mapping: z.string().default('{}').describe('JSON; a form can hold it as a part instead'),
  ...hintsSchema.shape,
});

@ApiTags('Feeds')
@ApiParam({ name: 'id', type: String })
@Controller('api/scenarios/:id/feeds')
export class FeedsController {
  constructor(
    private readonly intake: FeedIntake,
    private readonly poller: Poller,
  ) {}

  @Post()
  @Requires('feed')
  @HttpCode(202)
  @ApiOperation({ summary: 'Take in a CAP, WZDx, Open511 or DATEX II document, or a table of closures or needs' })
  @ApiConsumes('application/xml', 'application/json', 'text/csv', 'multipart/form-data')
  @ApiQueryOf(feedQuery)
  async take(
    @Param('id', OperationPipe) operation: OperationHead,
    @Uploaded() upload: Upload,
    @Query() query: unknown,
    @CalledBy() caller: Caller,
  ): Promise<FeedReceipt> {
    const inQuery = parse(feedQuery, query).mapping;
    const written = upload.mapping ? await decodeAsTold(upload.mapping.bytes, upload.reading) : inQuery;
    const mapping = within('mapping', () => readMapping(parseJson(written)));
    const { readPage } = await feedReaders();
    const pages = (context: FeedContext) => Promise.all(upload.files.map((file) => readPage(file, context)));
    return this.intake.take(operation, { mapping, hints: upload.reading.hints, pages, caller });
  }

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'How each feed that this gateway polls for the operation is doing' })
  status(@Param('id', OperationPipe) { id }: OperationHead): FeedStatus[] {
    return this.poller.statusOf(id);
  }
}
