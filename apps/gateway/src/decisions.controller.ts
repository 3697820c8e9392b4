import { once } from 'node:events';
import { Controller, Get, Headers, Param, Query, Res } from '@nestjs/common';
import { ApiHeader, ApiOperation, ApiParam, ApiProduces, ApiQuery, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import { parse } from '#domain';
import { Chore, Requires } from '#service';
import { type OperationHead, Store } from '#store';
import { OperationPipe } from './operation.pipe.js';
import { counter } from './query.js';

const RESUME_HEADER = 'Last-Event-ID';
const resumeSchema = z.object({ [RESUME_HEADER]: counter.optional() });
const startSchema = z.object({
  after: z.union([z.literal('latest'), counter], 'must be a whole number or "latest"').default(0),
});
const KEEP_ALIVE_MS = 5000;

@ApiTags('Decisions')
@Controller('api/scenarios/:id/decisions')
export class DecisionsController {
  constructor(private readonly store: Store) {}

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'Every decision from the first on, then each new one, as server-sent events' })
  @ApiParam({ name: 'id', type: String })
  @ApiHeader({ name: RESUME_HEADER, required: false, description: 'The sequence number to go on after' })
  @ApiQuery({
    name: 'after',
    required: false,
    description: `The same, or \`latest\`, where there is no ${RESUME_HEADER}`,
  })
  @ApiProduces('text/event-stream')
  async stream(
    @Param('id', OperationPipe) { id, lastSequence }: OperationHead,
    @Headers(RESUME_HEADER) resume: string | undefined,
    @Query() query: unknown,
    @Res() response: Response,
  ): Promise<void> {
    const { after } = parse(startSchema, query);
    const resumed = parse(resumeSchema, { [RESUME_HEADER]: resume || undefined })[RESUME_HEADER];
    let sequence = resumed ?? (after === 'latest' ? lastSequence : after);
    if (response.closed) return;
    const gone = new AbortController();
    response.once('close', () => gone.abort());
    response
      .writeHead(200, { 'content-type': 'text/event-stream; charset=utf-8', 'cache-control': 'no-cache' })
      .flushHeaders();

    // Pages are read as the client takes them, so one that stalls holds a single page in memory.
    const sendPage = async () => {
      const decisions = await this.store.decisions.after(id, sequence);
      sequence = decisions.at(-1)?.sequence ?? sequence;
      const text = decisions
        .map((decision) => `id: ${decision.sequence}\ndata: ${JSON.stringify(decision)}\n\n`)
        .join('');
      if (!response.write(text || ': waiting\n\n')) await once(response, 'drain', { signal: gone.signal });
      return decisions.length ? 0 : KEEP_ALIVE_MS;
    };
    const chore = new Chore(sendPage, () => response.end());
    const stopListening = this.store.signals.on('decisions', (operation) => operation === id && chore.wake());
    chore.wake();
    await once(gone.signal, 'abort');
    stopListening();
    await chore.stop();
  }
}
