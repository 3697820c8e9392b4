import { Controller, Get, HttpCode, Post, Query, Res } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiOperation, ApiQuery, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { z } from 'zod';
import { prepareStudy } from '#design';
import { FRONT_POINTS, type JobStatus, parse, record, STUDY_SECONDS, studySchema } from '#domain';
import { hintsSchema, loadDocument } from '#formats';
import { studyJob } from '#jobs';
import { Requires } from '#service';
import { JobService } from '../experiments/job-service.js';
import { described } from '../openapi.js';
import { counter } from '../query.js';
import { type Upload, Uploaded, WORKBOOK_TYPE } from '../upload.js';

const MOST_SECONDS = 3600;

const repeated = z.union([z.string().transform((text) => [text]), z.array(z.string())]);

/** `a,b`, or the parameter twice; empty or `true` for the usual measures. */
const measures = repeated.transform((texts) => {
  const names = texts.flatMap((text) => text.split(',')).map((name) => name.trim());
  return names.length === 1 && ['', 'true'].includes(names[0]) ? (true as const) : names;
});

const startQuery = record({
  timeLimit: z
    .string()
    .regex(/^\d+(\.\d+)?$/, 'must be a number of seconds')
    .transform(Number)
    .pipe(z.number().min(1).max(MOST_SECONDS))
    .default(STUDY_SECONDS),
  seed: counter.default(1),
  front: measures.optional(),
  points: counter.pipe(z.number().min(2).max(FRONT_POINTS.most)).optional(),
  payoff: measures.optional(),
  sweep: repeated.optional(),
  ...hintsSchema.shape,
});

const optional = (name: string, description: string, isArray = false) =>
  ApiQuery({ name, description, isArray, type: String, required: false });

@ApiTags('Design studies')
@Controller('api/studies')
export class StudiesController {
  constructor(private readonly jobService: JobService) {}

  @Post()
  @HttpCode(202)
  @Requires('dispatcher')
  @ApiOperation({ summary: 'Have the simulators solve or sweep a study; follow it under /api/experiments' })
  @ApiConsumes('application/json', WORKBOOK_TYPE, 'multipart/form-data')
  @optional('timeLimit', `seconds for each run (${STUDY_SECONDS})`)
  @optional('seed', "the seed of the solver's random choices")
  @optional('front', 'two measures, such as cost,co2Kg')
  @optional('points', 'the most points on the front')
  @optional('payoff', 'the measures of a payoff table')
  @optional('sweep', 'a figure and its values, such as links.costPerVehicle=100,x2 or only=road,all', true)
  @ApiBody(described(studySchema))
  async start(
    @Uploaded() { files, reading, notes }: Upload,
    @Query() query: unknown,
    @Res({ passthrough: true }) response: Response,
  ): Promise<JobStatus & { notes?: string[] }> {
    const { timeLimit, ...request } = parse(startQuery, query);
    const { read: study } = await loadDocument('study', files, reading);
    const status = await this.jobService.start(studyJob(await prepareStudy(study, request), timeLimit), response);
    return { ...status, ...(notes.length && { notes }) };
  }

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'List the studies, newest first' })
  async list(): Promise<JobStatus[]> {
    return (await this.jobService.list()).filter(({ kind }) => kind === 'study');
  }
}
