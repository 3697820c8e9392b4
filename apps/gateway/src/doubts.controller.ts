import { Controller, Get, HttpCode, NotFoundException, Param, Post, Query, Res } from '@nestjs/common';
import { ApiBody, ApiOkResponse, ApiOperation, ApiParam, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import { type Doubt, type DoubtList, doubtListSchema, InputError, parse, record, settlementSchema } from '#domain';
import { eventsSettling, openDoubts } from '#operation';
import { CalledBy, type Caller, Requires } from '#service';
import { type OperationHead, Store } from '#store';
import { submissionOf } from './access/authorship.js';
import { JsonBody } from './json-body.js';
import { ApiQueryOf, described } from './openapi.js';
import { OperationReader } from './operation-reader.js';
import { noSuchOperation, OperationPipe } from './operation.pipe.js';
import { counter } from './query.js';
import { SharedAnswers } from './shared-answers.js';

const MINUTE_MS = 60_000;
const pageQuery = record({
  after: counter.default(0).describe('The `next` of the previous page'),
  limit: counter.default(100),
});

@ApiTags('Feeds')
@ApiParam({ name: 'id', type: String })
@Controller('api/scenarios/:id/doubts')
export class DoubtsController {
  constructor(
    private readonly store: Store,
    private readonly reader: OperationReader,
    private readonly answers: SharedAnswers,
  ) {}

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'The news that matched nothing, or matched doubtfully, and is not yet settled' })
  @ApiQueryOf(pageQuery)
  @ApiOkResponse(described(doubtListSchema))
  async list(
    @Param('id', OperationPipe) { id, lastPosition }: OperationHead,
    @Query() query: unknown,
    @Res() response: Response,
  ): Promise<void> {
    const { after, limit } = parse(pageQuery, query);
    const [now, revision] = await Promise.all([this.nowIn(id), this.store.doubts.revisionOf(id)]);
    const key = ['doubts', id, lastPosition, revision, Math.floor(now / MINUTE_MS), after, limit];
    await this.answers.send(response, key, async (): Promise<DoubtList> => {
      const open = await this.open(id, now);
      return {
        total: open.length,
        pressing: open.filter(({ kind }) => kind !== 'elsewhere').length,
        doubts: open.slice(after, after + limit),
        next: after + limit < open.length ? after + limit : null,
      };
    });
  }

  @Post()
  @Requires('dispatcher')
  @HttpCode(202)
  @ApiOperation({ summary: 'Settle one doubt or several: apply the news to some links, reopen, or dismiss' })
  @ApiBody(described(z.union([settlementSchema, z.array(settlementSchema)])))
  async settle(
    @Param('id', OperationPipe) { id }: OperationHead,
    @JsonBody() body: unknown,
    @CalledBy() caller: Caller,
  ): Promise<{ events: string[] }> {
    const settlements = Array.isArray(body)
      ? parse(z.array(settlementSchema).min(1), body)
      : [parse(settlementSchema, body)];
    const now = await this.nowIn(id);
    const open = new Map((await this.open(id, now)).map((doubt) => [doubt.id, doubt]));
    const events = settlements.flatMap((settlement) => {
      const doubt = open.get(settlement.doubt);
      if (!doubt)
        throw new NotFoundException(
          `There is no open doubt ${JSON.stringify(settlement.doubt)}. It may have been settled, or overtaken by news.`,
        );
      open.delete(doubt.id);
      return eventsSettling(doubt, settlement, id, now);
    });
    const scenario = (await this.store.operations.scenarioOf(id)) ?? noSuchOperation(id);
    const submissions = events.map((sent) => submissionOf(sent, caller));
    const { refused } = await this.store.log.append(scenario, submissions, { allOrNone: true });
    if (refused.size) throw new InputError([...refused.values()].flatMap(({ issues }) => issues));
    return { events: events.map((event) => event.id) };
  }

  private async nowIn(id: string): Promise<number> {
    return Date.parse((await this.reader.status(id)).now);
  }

  /** From the log itself, so that the list is right even while the planner is down. */
  private async open(id: string, now: number): Promise<Doubt[]> {
    const { operations, log, doubts } = this.store;
    const [scenario, news, ofFeeds] = await Promise.all([
      operations.scenarioOf(id),
      log.standing(id, { recent: true }),
      doubts.of(id),
    ]);
    return openDoubts(scenario ?? noSuchOperation(id), news, ofFeeds, now);
  }
}
