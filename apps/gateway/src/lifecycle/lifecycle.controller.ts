import { ConflictException, Controller, Delete, HttpCode, Param, Post, Query } from '@nestjs/common';
import { ApiOperation, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { InputError, type OperationStatus, parse, record, type Transition } from '#domain';
import { CalledBy, type Caller, Requires, Settings } from '#service';
import { type Deletion, StageConflict, Store } from '#store';
import { ApiQueryOf } from '../openapi.js';
import { OperationReader } from '../operation-reader.js';
import { noSuchOperation } from '../operation.pipe.js';

const noteQuery = record({
  reason: z.string().max(1000).optional().describe('Kept in the event log'),
  author: z.string().max(100).optional().describe("For the log, where no token gives the caller's name"),
});
const deleteQuery = record({
  confirm: z.string().optional().describe("The operation's id once more, since this cannot be undone"),
  force: z.stringbool().default(false).describe('Delete it even if consumers lack some of its decisions'),
});
const DELIVERY_WAIT_MS = 5000;

@ApiTags('Operations')
@Controller('api/scenarios/:id')
export class LifecycleController {
  constructor(
    private readonly store: Store,
    private readonly reader: OperationReader,
    private readonly settings: Settings,
  ) {}

  @Post('end')
  @Requires('admin')
  @HttpCode(200)
  @ApiOperation({ summary: 'End it: cancel what has not left, and take only reports from vehicles that are still out' })
  @ApiQueryOf(noteQuery)
  end(@Param('id') id: string, @Query() query: unknown, @CalledBy() caller: Caller): Promise<OperationStatus> {
    return this.change(id, 'end', noteOf(query, caller));
  }

  @Post('resume')
  @Requires('admin')
  @HttpCode(200)
  @ApiOperation({ summary: 'Let an ended operation run on, with a new plan for what is still needed' })
  @ApiQueryOf(noteQuery)
  resume(@Param('id') id: string, @Query() query: unknown, @CalledBy() caller: Caller): Promise<OperationStatus> {
    return this.change(id, 'resume', noteOf(query, caller));
  }

  @Post('archive')
  @Requires('admin')
  @HttpCode(200)
  @ApiOperation({ summary: 'Put an ended operation away: it can be read, and takes no events' })
  archive(@Param('id') id: string): Promise<OperationStatus> {
    return this.change(id, 'archive');
  }

  @Post('restore')
  @Requires('admin')
  @HttpCode(200)
  @ApiOperation({ summary: 'Bring an archived operation back, as an ended one' })
  restore(@Param('id') id: string): Promise<OperationStatus> {
    return this.change(id, 'restore');
  }

  @Delete()
  @Requires('admin')
  @ApiOperation({ summary: 'Delete an ended or archived operation for good, once Kafka has its decisions' })
  @ApiQueryOf(deleteQuery)
  async delete(@Param('id') id: string, @Query() query: unknown): Promise<Deletion> {
    const { confirm, force } = parse(deleteQuery, query);
    if (!(await this.store.operations.find(id))) noSuchOperation(id);
    if (confirm !== id)
      throw InputError.at('confirm', `must be the operation's id, ${JSON.stringify(id)}; deleting cannot be undone`);
    const options = { force, waitMs: DELIVERY_WAIT_MS, usesKafka: this.settings.kafka !== undefined };
    return (await this.store.lifecycles.delete(id, options).catch(asConflict)) ?? noSuchOperation(id);
  }

  private async change(id: string, transition: Transition, note = {}): Promise<OperationStatus> {
    await this.store.lifecycles.change(id, transition, note).catch(asConflict);
    return this.reader.status(id);
  }
}

function noteOf(query: unknown, { token }: Caller): z.infer<typeof noteQuery> {
  const { reason, author } = parse(noteQuery, query);
  return { reason, author: token?.name ?? author };
}

function asConflict(error: unknown): never {
  throw error instanceof StageConflict ? new ConflictException(error.message) : error;
}
