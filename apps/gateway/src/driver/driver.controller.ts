import { Controller, Get, GoneException, HttpCode, PayloadTooLargeException, Post, Req, Res } from '@nestjs/common';
import { ApiBody, ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { z } from 'zod';
import { driverReportsSchema, type Itinerary, itinerarySchema, parse, reportResultSchema } from '#domain';
import { CalledByDriver, Requires } from '#service';
import { type Driver, type OperationHead, Store } from '#store';
import { jsonIn } from '../json-body.js';
import { described } from '../openapi.js';
import { OperationReader } from '../operation-reader.js';
import { SharedAnswers } from '../shared-answers.js';
import { itineraryOf } from './itinerary.js';
import { ReportIntake } from './report-intake.js';

const LARGEST_BODY = 2 ** 20;

@ApiTags('Drivers')
@Controller('api/driver')
export class DriverController {
  constructor(
    private readonly store: Store,
    private readonly reader: OperationReader,
    private readonly answers: SharedAnswers,
    private readonly intake: ReportIntake,
  ) {}

  @Get('itinerary')
  @Requires('driver')
  @ApiOperation({ summary: "The legs of the key's vehicle: those of the last two days, and the next 50" })
  @ApiOkResponse(described(itinerarySchema))
  async itinerary(@CalledByDriver() driver: Driver, @Res() response: Response): Promise<void> {
    const { id, createdAt } = await this.running(driver);
    const { operation, status } = await this.reader.read(id);
    const recalls = await this.store.calls.openRecalls(id, driver);
    const itinerary: Itinerary = {
      vehicleId: JSON.stringify([id, createdAt, driver.fleet, driver.vehicle]),
      vehicle: driver.vehicle,
      operation: status.name ?? id,
      timeZone: operation.scenario.timeZone ?? 'UTC',
      now: status.now,
      serverTime: Date.now(),
      allowsForReports: status.pendingEvents === 0,
      ...itineraryOf(operation, driver, Date.parse(status.now), recalls),
    };
    // Nobody shares this answer, but it is compressed there, and a phone pays for each byte.
    await this.answers.send(response, ['itinerary', itinerary], () => itinerary);
  }

  @Post('reports')
  @Requires('driver')
  @HttpCode(200)
  @ApiOperation({ summary: "Report for the key's vehicle; each report is stored or refused by itself" })
  @ApiBody(described(driverReportsSchema))
  @ApiOkResponse(described(z.object({ results: z.array(reportResultSchema) })))
  async report(@CalledByDriver() driver: Driver, @Req() request: Request): Promise<object> {
    const { reports, sentAt } = parse(driverReportsSchema, await bodyOf(request));
    return { results: await this.intake.take(await this.running(driver), driver, reports, sentAt) };
  }

  private async running({ operation }: Driver): Promise<OperationHead> {
    const head = await this.store.operations.find(operation);
    if (head?.stage !== 'running') throw new GoneException("This key's operation has ended.");
    return head;
  }
}

/** The gateway reads bodies only for callers with a role, which a driver is not. */
async function bodyOf(request: Request): Promise<unknown> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > LARGEST_BODY)
      throw new PayloadTooLargeException('Send at most 1 MB of reports at once.');
    chunks.push(chunk);
  }
  request.body = Buffer.concat(chunks);
  return jsonIn(request);
}
