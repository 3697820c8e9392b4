import { ConflictException, Controller, Get, HttpCode, Param, Post, Query, Res } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiOperation, ApiParam, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import {
  InputError,
  type LifelineEvent,
  parse,
  record,
  type RevisionPreview,
  scenarioFileSchema,
  type TablesView,
} from '#domain';
import { hintsSchema, loadDocument, writers } from '#formats';
import { isRevision, revisionOf, tablesFileOf, tablesViewOf } from '#operation';
import { CalledBy, type Caller, Requires } from '#service';
import { type OperationHead, Store } from '#store';
import { submissionOf } from '../access/authorship.js';
import { fileStem } from '../file-stem.js';
import { ApiQueryOf, described } from '../openapi.js';
import { OperationReader } from '../operation-reader.js';
import { OperationPipe } from '../operation.pipe.js';
import { type Upload, Uploaded, WORKBOOK_TYPE } from '../upload.js';

const exportQuery = record({ format: z.enum(['xlsx', 'json']).default('xlsx') });
const applyQuery = record({
  preview: z.string().min(1).describe('The `preview` that was answered for this file'),
  skip: z
    .string()
    .regex(/^(\d+(,\d+)*)?$/, 'must be numbers with commas between, like 0,3')
    .default('')
    .describe('The changes to leave out, by their positions from 0'),
  author: z.string().optional(),
  ...hintsSchema.shape,
});

@ApiTags('Tables')
@ApiParam({ name: 'id', type: String })
@Controller('api/scenarios/:id')
export class RevisionsController {
  constructor(
    private readonly store: Store,
    private readonly reader: OperationReader,
  ) {}

  @Get('tables')
  @Requires('viewer')
  @ApiOperation({ summary: 'The tables as last corrected, with the withdrawn rows and the recurring demands' })
  async tables(@Param('id') id: string): Promise<TablesView> {
    const { scenario, news, progress } = (await this.reader.read(id)).operation;
    return tablesViewOf(scenario, news, progress.periods);
  }

  @Get('tables/export')
  @Requires('viewer')
  @ApiOperation({ summary: 'The tables as they now stand, as a scenario to revise' })
  @ApiQueryOf(exportQuery)
  async export(
    @Param('id', OperationPipe) head: OperationHead,
    @Query() query: unknown,
    @Res() response: Response,
  ): Promise<void> {
    const { format } = parse(exportQuery, query);
    const { scenario, progress } = (await this.reader.read(head.id)).operation;
    const value = tablesFileOf(scenario, await this.logOf(head), progress.periods);
    const bytes = await (await writers()).writeFile({ kind: 'scenario', value }, format);
    response.attachment(`${fileStem(head.id)}-tables.${format}`).send(Buffer.from(bytes));
  }

  @Post('revisions/preview')
  @Requires('dispatcher')
  @HttpCode(200)
  @ApiOperation({ summary: 'What a revised scenario would change, in words. Nothing is stored' })
  @ApiConsumes('application/json', WORKBOOK_TYPE, 'multipart/form-data')
  @ApiQueryOf(hintsSchema)
  @ApiBody(described(scenarioFileSchema))
  async preview(@Param('id', OperationPipe) head: OperationHead, @Uploaded() upload: Upload): Promise<RevisionPreview> {
    const { digest, changes, kept } = await this.compare(head.id, upload, await this.logOf(head));
    return {
      preview: digest,
      changes: changes.map(({ text, caution }) => ({ text, caution })),
      kept,
      notes: upload.notes,
    };
  }

  @Post('revisions')
  @Requires('dispatcher')
  @HttpCode(202)
  @ApiOperation({
    summary: 'Apply a previewed file as events, once; 409 if its changes are no longer those of the preview',
  })
  @ApiConsumes('application/json', WORKBOOK_TYPE, 'multipart/form-data')
  @ApiQueryOf(applyQuery)
  @ApiBody(described(scenarioFileSchema))
  async apply(
    @Param('id', OperationPipe) head: OperationHead,
    @Uploaded() upload: Upload,
    @Query() query: unknown,
    @CalledBy() caller: Caller,
  ): Promise<object> {
    const { preview, skip, author } = parse(applyQuery, query);
    const log = await this.logOf(head);
    const applied = log.filter((event) => isRevision(event) && event.id.startsWith(`${preview}-`));
    if (applied.length) return { accepted: 0, repeated: applied.length };
    const { digest, changes, scenario } = await this.compare(head.id, upload, log);
    if (digest !== preview)
      throw new ConflictException(
        'The operation or the file has changed since the preview. Nothing was applied; preview it again.',
      );
    const skipped = new Set(skip ? skip.split(',').map(Number) : []);
    if ([...skipped].some((turn) => turn >= changes.length))
      throw InputError.at('skip', `the preview has only ${changes.length} changes`);
    const chosen = changes.filter((_, turn) => !skipped.has(turn));
    const submissions = chosen.map(({ event }) => submissionOf({ ...event, ...(author && { author }) }, caller));
    const { accepted, repeated, refused } = await this.store.log.append(scenario, submissions, { allOrNone: true });
    if (refused.size)
      throw new InputError([...refused].flatMap(([turn, error]) => error.within(chosen[turn].text, ' ').issues));
    return { accepted, repeated };
  }

  private logOf({ id, lastPosition }: OperationHead): Promise<LifelineEvent[]> {
    return this.store.log.between(id, 0, lastPosition);
  }

  private async compare(id: string, { files, reading }: Upload, log: LifelineEvent[]) {
    const { operation, status } = await this.reader.whole(id);
    const { read } = await loadDocument('scenario', files, reading);
    return { ...revisionOf(operation, log, read, Date.parse(status.now)), scenario: operation.scenario };
  }
}
