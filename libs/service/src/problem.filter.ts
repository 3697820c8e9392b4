import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, Logger } from '@nestjs/common';
import type { Response } from 'express';
import { InputError, type InputIssue } from '#domain';

interface Problem {
  status: number;
  detail: string;
  errors?: InputIssue[];
}

const MOST_ISSUES = 100;

/** Answers every error with an RFC 9457 problem document. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  private readonly logger = new Logger('Http');

  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const problem = problemOf(error);
    if (problem.status === 500) this.logger.error(error);
    if (response.headersSent) return void response.end();
    response.status(problem.status).type('application/problem+json');
    response.json({ type: 'about:blank', title: STATUS_CODES[problem.status], ...problem });
  }
}

function problemOf(error: unknown): Problem {
  if (error instanceof InputError) {
    const { message, issues } = new InputError(error.issues.slice(0, MOST_ISSUES));
    return { status: 422, detail: message, errors: issues };
  }
  if (error instanceof HttpException) return { status: error.getStatus(), detail: error.message };
  // Express and its body parser mark the errors that are the client's.
  const { status = 500, message = '' } = error as { status?: number; message?: string };
  return status >= 400 && status < 500
    ? { status, detail: message }
    : { status: 500, detail: 'The request failed on our side; the log has the cause.' };
}
