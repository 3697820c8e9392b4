import { ConflictException, Controller, HttpCode, Param, Post } from '@nestjs/common';
import { ApiBody, ApiOperation, ApiParam, ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { envelopeSchema, parse, record } from '#domain';
import { CalledBy, type Caller, Requires } from '#service';
import { type OperationHead, Store } from '#store';
import { JsonBody } from '../json-body.js';
import { described } from '../openapi.js';
import { noSuchOperation, OperationPipe } from '../operation.pipe.js';
import { Exercises } from './exercises.js';

const startSchema = record({ exercise: z.literal('earthquake') });
const moveSchema = record({ to: envelopeSchema.shape.time, author: envelopeSchema.shape.source.optional() });

@ApiTags('Exercises')
@Controller('api')
export class ExercisesController {
  constructor(
    private readonly store: Store,
    private readonly exercises: Exercises,
  ) {}

  @Post('exercises')
  @Requires('dispatcher')
  @ApiOperation({ summary: 'Start a new run of the earthquake exercise' })
  @ApiBody(described(startSchema))
  async start(@JsonBody() body: unknown): Promise<object> {
    parse(startSchema, body);
    return { id: await this.exercises.start(), clock: 'events' };
  }

  @Post('scenarios/:id/clock')
  @Requires('dispatcher')
  @HttpCode(202)
  @ApiOperation({ summary: "Move an event-driven clock; the earthquake exercise's news breaks on the way" })
  @ApiParam({ name: 'id', type: String })
  @ApiBody(described(moveSchema))
  async move(
    @Param('id', OperationPipe) { id, clock }: OperationHead,
    @JsonBody() body: unknown,
    @CalledBy() caller: Caller,
  ): Promise<object> {
    const { to, author } = parse(moveSchema, body);
    if (clock === 'wall') throw new ConflictException('This operation runs on the wall clock, which cannot be moved.');
    const scenario = (await this.store.operations.scenarioOf(id)) ?? noSuchOperation(id);
    return this.exercises.moveClock(scenario, Date.parse(to), author, caller);
  }
}
