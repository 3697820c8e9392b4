import { PassThrough } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import {
  BadRequestException,
  ConflictException,
  Controller,
  Get,
  Param,
  Post,
  Query,
  Req,
  Res,
  UnsupportedMediaTypeException,
} from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiOperation, ApiProduces, ApiTags } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { z } from 'zod';
import { parse } from '#domain';
import { ARCHIVE_TYPES, readArchive, writeArchive } from '#formats';
import { runnable } from '#operation';
import { Requires } from '#service';
import { IdTaken, type ImportReceipt, Store } from '#store';
import { fileStem } from './file-stem.js';
import { ApiQueryOf } from './openapi.js';
import { noSuchOperation } from './operation.pipe.js';

const TYPES = Object.values(ARCHIVE_TYPES);
const exportQuery = z.object({
  compact: z
    .stringbool('must be true or false')
    .default(false)
    .describe('Write settled history once, and not in every version'),
});

@ApiTags('Operations')
@Controller('api')
export class ArchivesController {
  constructor(private readonly store: Store) {}

  @Get('scenarios/:id/export')
  @Requires('admin')
  @ApiOperation({ summary: 'The whole operation as one file: scenario, log, versions, decisions and progress' })
  @ApiProduces(ARCHIVE_TYPES.gzip)
  @ApiQueryOf(exportQuery)
  async export(@Param('id') id: string, @Query() query: unknown, @Res() response: Response): Promise<void> {
    const entries = (await this.store.archives.read(id, parse(exportQuery, query))) ?? noSuchOperation(id);
    response.attachment(`${fileStem(id)}.jsonl.gz`).type(ARCHIVE_TYPES.gzip);
    await pipeline(writeArchive(entries, { gzip: true }), response).catch((error: NodeJS.ErrnoException) => {
      // The client has left.
      if (error.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
    });
  }

  @Post('operations')
  @Requires('admin')
  @ApiOperation({ summary: 'Import an exported operation, all of it or nothing; unless it had ended, it then runs on' })
  @ApiConsumes(...TYPES)
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  async import(@Req() request: Request, @Res({ passthrough: true }) response: Response): Promise<ImportReceipt> {
    if (request.is(TYPES) === false)
      throw new UnsupportedMediaTypeException(
        `Send the file as the body, with "Content-Type: ${TYPES.join('" or "')}".`,
      );
    // A reader that gives up destroys its stream, and the request's own would take the answer with it.
    const body = request.pipe(new PassThrough().on('error', () => undefined));
    finished(request).catch(() => body.destroy(new BadRequestException('The upload was broken off.')));
    try {
      const receipt = await this.store.archives.restore(runnable(readArchive(body)));
      response.location(`/api/scenarios/${encodeURIComponent(receipt.id)}`);
      return receipt;
    } catch (error) {
      request.unpipe(body).resume();
      throw error instanceof IdTaken ? new ConflictException(error.message) : error;
    }
  }
}
