import { Controller, Get, NotFoundException, Param, Query, Res } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiProduces, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import { parse, record, situationReportSchema } from '#domain';
import { Requires } from '#service';
import { situationOf, situationPage, situationWorkbook, viewOf } from '#situation';
import { fileStem } from '../file-stem.js';
import { ApiQueryOf, described } from '../openapi.js';
import { OperationReader } from '../operation-reader.js';
import { WORKBOOK_TYPE } from '../upload.js';

const reportQuery = record({
  day: z.string().optional().describe("A date such as 2026-03-01, in the scenario's time zone; by default, today"),
  format: z
    .enum(['json', 'html', 'xlsx', 'view'])
    .default('json')
    .describe('`html` is a page to print, and `view` has the worded tables that the dashboard shows'),
});

@ApiTags('Operations')
@Controller('api/scenarios/:id/situation')
export class SituationController {
  constructor(private readonly reader: OperationReader) {}

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: "A day's situation report: tonnes moved, need met, what is blocked and what will run out" })
  @ApiQueryOf(reportQuery)
  @ApiProduces('application/json', 'text/html', WORKBOOK_TYPE)
  @ApiOkResponse(described(situationReportSchema))
  async report(@Param('id') id: string, @Query() query: unknown, @Res() response: Response): Promise<void> {
    const { day, format } = parse(reportQuery, query);
    const { operation, status } = await this.reader.whole(id);
    if (!status.version) throw new NotFoundException('There is no plan yet.');
    const report = situationOf(operation, status, day);
    if (format === 'html') response.type('html').send(situationPage(report));
    else if (format === 'xlsx') {
      const bytes = await situationWorkbook(report);
      response.attachment(`${fileStem(id)}-situation-${report.day}.xlsx`).send(Buffer.from(bytes));
    } else response.json(format === 'view' ? viewOf(report) : report);
  }
}
