import { ConflictException, Controller, Get, Param, Post, Query, Res } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import {
  parse,
  pastHorizonWarning,
  record,
  type Scenario,
  scenarioFileSchema,
  scenarioSchema,
  withMovingEnd,
} from '#domain';
import { hintsSchema, loadDocument } from '#formats';
import { expectPlannable } from '#planning';
import { openRoads } from '#roads';
import { Requires } from '#service';
import { CLOCKS, IdTaken, Store } from '#store';
import { ApiQueryOf, described } from './openapi.js';
import { noSuchOperation } from './operation.pipe.js';
import { type Upload, Uploaded, WORKBOOK_TYPE } from './upload.js';

const startQuery = record({
  clock: z.enum(CLOCKS).default('wall'),
  movingEnd: z.stringbool().default(false).describe("Keep the horizon's end as far ahead as it is at the start"),
  ...hintsSchema.shape,
});

@ApiTags('Operations')
@Controller('api/scenarios')
export class ScenariosController {
  constructor(private readonly store: Store) {}

  @Post()
  @Requires('dispatcher')
  @ApiOperation({ summary: 'Start a live operation from JSON, a workbook, or CSV files in a form' })
  @ApiConsumes('application/json', WORKBOOK_TYPE, 'multipart/form-data')
  @ApiQueryOf(startQuery)
  @ApiBody(described(scenarioFileSchema))
  async start(
    @Uploaded() { files, reading, notes }: Upload,
    @Query() query: unknown,
    @Res({ passthrough: true }) response: Response,
  ): Promise<object> {
    const { clock, movingEnd } = parse(startQuery, query);
    const { read } = await loadDocument('scenario', files, reading);
    const scenario = movingEnd ? withMovingEnd(read) : read;
    if (movingEnd && !scenario.planAheadHours)
      notes.push('The end does not move by itself, since the objective has goals for the whole horizon.');
    expectPlannable(scenario);
    // Otherwise roads that cannot be read would show only at the first closure.
    if (scenario.roads) openRoads(scenario.roads);
    const { id } = scenario;
    if (!(await this.store.operations.create(scenario, clock)))
      throw new ConflictException(new IdTaken(id, (await this.store.operations.find(id))?.stage).message);
    const warning = clock === 'wall' ? pastHorizonWarning(scenario, Date.now()) : undefined;
    response.location(`/api/scenarios/${encodeURIComponent(id)}`);
    return { id, clock, ...(notes.length && { notes }), ...(warning && { warning }) };
  }

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'List the operations' })
  async list(): Promise<object[]> {
    const heads = await this.store.operations.list();
    return heads.map(({ id, clock, stage, lastVersion, lastPosition, lastSequence }) => ({
      id,
      clock,
      stage,
      version: lastVersion,
      events: lastPosition,
      decisions: lastSequence,
    }));
  }

  @Get(':id')
  @Requires('viewer')
  @ApiOperation({ summary: 'The scenario that an operation started from' })
  @ApiOkResponse(described(scenarioSchema))
  async scenario(@Param('id') id: string): Promise<Scenario> {
    return (await this.store.operations.scenarioOf(id)) ?? noSuchOperation(id);
  }
}
