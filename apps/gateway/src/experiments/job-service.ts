import {
  ConflictException,
  HttpException,
  Injectable,
  NotFoundException,
  type OnApplicationShutdown,
} from '@nestjs/common';
import type { Response } from 'express';
import type { JobStatus } from '#domain';
import type { Job } from '#jobs';
import { Settings } from '#service';
import { type JobFile, Jobs, QueueFull } from '#store';

const TYPES: Record<JobFile, string> = { result: 'json', html: 'html', csv: 'csv' };
const RETRY_SECONDS = 30;

/** Hands jobs to the simulators, and their results to callers. */
@Injectable()
export class JobService implements OnApplicationShutdown {
  private readonly jobs: Jobs;

  constructor({ databaseUrl }: Settings) {
    this.jobs = new Jobs(databaseUrl);
  }

  async start(job: Job, response: Response, operations?: string[]): Promise<JobStatus> {
    const id = await this.jobs.add(job, operations).catch(refusal(response));
    response.location(`/api/experiments/${id}`);
    return this.status(id);
  }

  list(): Promise<JobStatus[]> {
    return this.jobs.list();
  }

  async status(id: string): Promise<JobStatus> {
    const status = await this.jobs.status(id);
    if (!status) throw new NotFoundException(`There is no experiment ${JSON.stringify(id)}.`);
    return status;
  }

  async send(id: string, file: JobFile, response: Response): Promise<void> {
    const { state, finishedRuns, runs } = await this.status(id);
    const bytes = await this.jobs.file(id, file);
    if (!bytes)
      throw new ConflictException(`The experiment is not done: ${state}, at ${finishedRuns} of ${runs} runs.`);
    response.type(TYPES[file]).send(bytes);
  }

  async cancel(id: string): Promise<JobStatus> {
    await this.status(id);
    await this.jobs.stop(id);
    return this.status(id);
  }

  async resume(id: string, response: Response): Promise<JobStatus> {
    await this.status(id);
    await this.jobs.resume(id).catch(refusal(response));
    return this.status(id);
  }

  async remove(id: string): Promise<void> {
    await this.status(id);
    await this.jobs.remove(id);
  }

  onApplicationShutdown(): Promise<void> {
    return this.jobs.close();
  }
}

function refusal(response: Response): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof QueueFull)) throw error;
    response.set('retry-after', String(RETRY_SECONDS));
    throw new HttpException(error.message, 429);
  };
}
