import { Controller, Delete, Get, HttpCode, Param, Post, Res } from '@nestjs/common';
import { ApiBody, ApiOperation, ApiProduces, ApiTags } from '@nestjs/swagger';
import type { Response } from 'express';
import { experimentSchema, InputError, type JobStatus } from '#domain';
import { inlineSources, readExperiment, recordingOf, whatIfJob } from '#jobs';
import { Requires } from '#service';
import { Store } from '#store';
import { JsonBody } from '../json-body.js';
import { described } from '../openapi.js';
import { JobService } from './job-service.js';

@ApiTags('What-if')
@Controller('api/experiments')
export class ExperimentsController {
  constructor(
    private readonly jobService: JobService,
    private readonly store: Store,
  ) {}

  @Post()
  @HttpCode(202)
  @Requires('dispatcher')
  @ApiOperation({ summary: 'Have the simulators run a comparison, fork, sweep, stress test or ranking of weak points' })
  @ApiBody(described(experimentSchema))
  async start(@JsonBody() body: unknown, @Res({ passthrough: true }) response: Response): Promise<JobStatus> {
    const operations = new Set<string>();
    const experiment = await readExperiment(body, {
      ...inlineSources,
      operation: (id) => {
        operations.add(id);
        return recordingOf((version) => this.store.archives.collect(id, version));
      },
      archive: () => Promise.reject(InputError.at('', 'only the command line reads files; import it as an operation')),
    });
    return this.jobService.start(whatIfJob(experiment), response, [...operations]);
  }

  @Get()
  @Requires('viewer')
  @ApiOperation({ summary: 'List the experiments and studies, newest first' })
  list(): Promise<JobStatus[]> {
    return this.jobService.list();
  }

  @Get(':id')
  @Requires('viewer')
  @ApiOperation({ summary: 'How far an experiment is, and the time left' })
  status(@Param('id') id: string): Promise<JobStatus> {
    return this.jobService.status(id);
  }

  @Get(':id/result.json')
  @Requires('viewer')
  @ApiOperation({ summary: 'All the figures of a finished experiment' })
  result(@Param('id') id: string, @Res() response: Response): Promise<void> {
    return this.jobService.send(id, 'result', response);
  }

  @Get(':id/report.html')
  @Requires('viewer')
  @ApiProduces('text/html')
  @ApiOperation({ summary: 'Its report, as one self-contained page' })
  report(@Param('id') id: string, @Res() response: Response): Promise<void> {
    return this.jobService.send(id, 'html', response);
  }

  @Get(':id/table.csv')
  @Requires('viewer')
  @ApiProduces('text/csv')
  @ApiOperation({ summary: 'Its figures as one table' })
  table(@Param('id') id: string, @Res() response: Response): Promise<void> {
    return this.jobService.send(id, 'csv', response);
  }

  @Post(':id/cancel')
  @HttpCode(200)
  @Requires('dispatcher')
  @ApiOperation({ summary: 'Stop an experiment, and keep its finished runs' })
  cancel(@Param('id') id: string): Promise<JobStatus> {
    return this.jobService.cancel(id);
  }

  @Post(':id/resume')
  @HttpCode(200)
  @Requires('dispatcher')
  @ApiOperation({ summary: 'Go on with a cancelled or failed experiment' })
  resume(@Param('id') id: string, @Res({ passthrough: true }) response: Response): Promise<JobStatus> {
    return this.jobService.resume(id, response);
  }

  @Delete(':id')
  @HttpCode(204)
  @Requires('dispatcher')
  @ApiOperation({ summary: 'Delete an experiment and its results' })
  remove(@Param('id') id: string): Promise<void> {
    return this.jobService.remove(id);
  }
}
