import { Controller, Get, NotFoundException, Param, Query, Res } from '@nestjs/common';
import { ApiOperation, ApiParam, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import { parse, record } from '#domain';
import { starterWorkbook, writers } from '#formats';
import { scenarioAt } from '#operation';
import { Requires } from '#service';
import { type OperationHead, Store } from '#store';
import { fileStem } from '../file-stem.js';
import { ApiQueryOf } from '../openapi.js';
import { noSuchOperation, OperationPipe } from '../operation.pipe.js';
import { counter } from '../query.js';

const FORMATS = ['xlsx', 'csv', 'geojson'] as const;
const exportQuery = record({
  format: z.enum(FORMATS).default('xlsx'),
  table: z.string().default('dispatches').describe('For CSV; `board` has names and local times'),
});

@ApiTags('Files')
@Controller('api')
export class FilesController {
  constructor(private readonly store: Store) {}

  @Get('template.xlsx')
  @Requires('viewer')
  @ApiOperation({ summary: 'A small, commented workbook that plans as it stands' })
  async template(@Res() response: Response): Promise<void> {
    response.attachment('scenario.xlsx').send(Buffer.from(await starterWorkbook()));
  }

  @Get('scenarios/:id/plans/:version/export')
  @Requires('viewer')
  @ApiOperation({ summary: 'One version of the plan as a workbook, a CSV table or GeoJSON' })
  @ApiParam({ name: 'id', type: String })
  @ApiParam({ name: 'version', description: 'A number from 1, or `latest`', example: 'latest' })
  @ApiQueryOf(exportQuery)
  async export(
    @Param('id', OperationPipe) { id, lastVersion }: OperationHead,
    @Param('version') version: string,
    @Query() query: unknown,
    @Res() response: Response,
  ): Promise<void> {
    const { format, table } = parse(exportQuery, query);
    const plan = await this.store.plans.find(
      id,
      version === 'latest' ? lastVersion : (counter.safeParse(version).data ?? 0),
    );
    if (!plan) throw new NotFoundException(`There is no plan ${version}.`);
    const start = (await this.store.operations.scenarioOf(id)) ?? noSuchOperation(id);
    const scenario = scenarioAt(start, await this.store.log.standing(id), plan.at);
    const bytes = await (await writers()).writeFile({ kind: 'plan', value: plan, scenario }, format, table);
    const name = `${fileStem(id)}-${format === 'csv' ? table : 'plan'}-${plan.version}`;
    response.attachment(`${name}.${format}`).send(Buffer.from(bytes));
  }
}
