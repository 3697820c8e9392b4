import { Controller, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { ApiBody, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { type CallList, callListSchema, type DetourView, parse, record, tickSchema } from '#domain';
import { dispatchesOf, type Operation, roadStateOf } from '#operation';
import { CalledBy, type Caller, Requires } from '#service';
import { Store } from '#store';
import { JsonBody } from '../json-body.js';
import { ApiQueryOf, described } from '../openapi.js';
import { OperationReader } from '../operation-reader.js';
import { counter } from '../query.js';
import { callsOf } from './call-list.js';
import { contactsFor } from './directory.js';

const listQuery = record({
  hours: counter.default(24).describe('How far ahead to list what nobody has been told yet'),
});
const ticksSchema = record({
  ticks: z.array(tickSchema).min(1),
  author: z.string().max(100).optional().describe("Who told them. A token's name is taken instead"),
});

@ApiTags('Calls')
@Controller('api/scenarios/:id/calls')
export class CallsController {
  /** Tracing detours is slow, and the list is asked for every few seconds. */
  private readonly detours = new WeakMap<Operation, DetourView[]>();

  constructor(
    private readonly store: Store,
    private readonly reader: OperationReader,
  ) {}

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'Who must be told what, most urgent first. A viewer gets no phone numbers' })
  @ApiQueryOf(listQuery)
  @ApiOkResponse(described(callListSchema))
  async list(@Param('id') id: string, @Query() query: unknown, @CalledBy() caller: Caller): Promise<CallList> {
    const { hours } = parse(listQuery, query);
    const { operation, status } = await this.reader.read(id);
    const { calls } = this.store;
    const [contacts, told, openRecalls] = await Promise.all([
      calls.contacts(id),
      calls.lastTold(id),
      calls.openRecalls(id),
    ]);
    // News that is yet to be planned for may be dated later, but the plan knows nothing of that time.
    const now = status.clock === 'wall' ? Date.parse(status.now) : operation.progress.clock;
    const detours = this.detours.get(operation) ?? roadStateOf(operation, now).detours;
    this.detours.set(operation, detours);
    const plan = { conditions: operation.conditions, dispatches: dispatchesOf(operation), detours };
    const records = { contacts: contactsFor(caller, contacts), told, openRecalls };
    return { version: status.version, calls: callsOf(plan, records, now, hours) };
  }

  @Post()
  @Requires('dispatcher')
  @HttpCode(204)
  @ApiOperation({
    summary: 'Tick calls as told',
    description: 'A tick counts for the message that it came with. What has changed since stays on the list.',
  })
  @ApiBody(described(ticksSchema))
  async tick(@Param('id') id: string, @JsonBody() body: unknown, @CalledBy() caller: Caller): Promise<void> {
    const { now } = await this.reader.status(id);
    const { ticks, author } = parse(ticksSchema, body);
    await this.store.calls.tick(id, ticks, { by: caller.token?.name ?? (author || undefined), now: Date.parse(now) });
  }
}
