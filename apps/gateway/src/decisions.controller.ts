import { once } from 'node:events';
import { Controller, Get, Headers, Param, Query, Res } from '@nestjs/common';
import { ApiHeader, ApiOperation, ApiParam, ApiProduces, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import { parse } from '#domain';
import { Quota, Requires, Traffic } from '#service';
import type { OperationHead } from '#store';
import { type Channel, DecisionFeed } from './decision-feed.js';
import { ApiQueryOf } from './openapi.js';
import { OperationPipe } from './operation.pipe.js';
import { counter } from './query.js';

const RESUME_HEADER = 'Last-Event-ID';
const resumeSchema = z.object({ [RESUME_HEADER]: counter.optional() });
const startSchema = z.object({
  after: z
    .union([z.literal('latest'), counter], 'must be a whole number or "latest"')
    .default(0)
    .describe(`The sequence number to go on after, or \`latest\`, where there is no ${RESUME_HEADER}`),
});
const MOST_STREAMS = 1000;
const KEEP_ALIVE = ': waiting\n\n';
const STALLED_MS = 30_000;

@ApiTags('Decisions')
@Controller('api/scenarios/:id/decisions')
export class DecisionsController {
  private readonly streams = new Quota(MOST_STREAMS, `You have ${MOST_STREAMS} streams open already.`);

  constructor(
    private readonly feed: DecisionFeed,
    private readonly traffic: Traffic,
  ) {}

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'Every decision from the first on, then each new one, as server-sent events' })
  @ApiParam({ name: 'id', type: String })
  @ApiHeader({ name: RESUME_HEADER, required: false, description: 'The sequence number to go on after' })
  @ApiQueryOf(startSchema)
  @ApiProduces('text/event-stream')
  async stream(
    @Param('id', OperationPipe) { id, lastSequence }: OperationHead,
    @Headers(RESUME_HEADER) resume: string | undefined,
    @Query() query: unknown,
    @Res() response: Response,
  ): Promise<void> {
    const { after } = parse(startSchema, query);
    const resumed = parse(resumeSchema, { [RESUME_HEADER]: resume || undefined })[RESUME_HEADER];
    if (response.closed) return;
    this.streams.take(response.req, response);
    const ended = new AbortController();
    response.once('close', () => ended.abort());
    const stopListening = this.traffic.onStop(() => ended.abort());
    // `x-accel-buffering` has nginx pass each decision on at once.
    response.writeHead(200, { 'content-type': 'text/event-stream; charset=utf-8', 'x-accel-buffering': 'no' });
    response.write(KEEP_ALIVE);
    const first = resumed ?? (after === 'latest' ? lastSequence : after);
    // Whatever ends a stream, its client comes back for the rest.
    await this.feed.follow(id, (channel) => pour(channel, first, response, ended.signal)).catch(() => undefined);
    stopListening();
    if (response.writableNeedDrain) response.destroy();
    else response.end();
  }
}

/** Pages are taken as the client reads them, so one that stalls holds a single page, and not for long. */
async function pour(channel: Channel, sequence: number, response: Response, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    const page = await channel.after(sequence, signal);
    sequence = page?.last ?? sequence;
    if (response.write(page?.bytes ?? KEEP_ALIVE)) continue;
    const stalled = setTimeout(() => response.destroy(), STALLED_MS);
    await once(response, 'drain', { signal }).finally(() => clearTimeout(stalled));
  }
}
