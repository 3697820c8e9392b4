import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, Logger } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';
import { InputError, MOST_MISTAKES } from '#domain';
import { isOutage } from '#store';
import { withoutSecrets } from './json-logger.js';
import { TooManyRequests } from './throttle.js';

export const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  detail: z.string(),
  errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
});
type Problem = Omit<z.infer<typeof problemSchema>, 'type' | 'title'>;

/** Answers every error with an RFC 9457 problem document. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  private readonly logger = new Logger('Http');

  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const problem = problemOf(error);
    if (problem.status === 500) this.logger.error(error);
    if (response.headersSent) return void response.destroy();
    if (problem.status === 401) response.set('www-authenticate', 'Bearer realm="Lifeline"');
    if (problem.status === 503) response.set('retry-after', '1');
    if (error instanceof TooManyRequests) response.set('retry-after', String(error.retryAfterSeconds));
    response.status(problem.status).type('application/problem+json');
    response.json({ type: 'about:blank', title: STATUS_CODES[problem.status], ...problem });
  }
}

function problemOf(error: unknown): Problem {
  if (error instanceof InputError) {
    const { message, issues } = new InputError(error.issues.slice(0, MOST_MISTAKES));
    return { status: 422, detail: message, errors: issues };
  }
  if (error instanceof HttpException) return { status: error.getStatus(), detail: withoutSecrets(error.message) };
  if (isOutage(error)) return { status: 503, detail: 'Postgres does not answer. Send the request again.' };
  // Express and its body parser mark the errors that are the client's.
  const { status = 500, message = '' } = error as { status?: number; message?: string };
  return status >= 400 && status < 500
    ? { status, detail: message }
    : { status: 500, detail: 'The request failed on our side; the log has the cause.' };
}
