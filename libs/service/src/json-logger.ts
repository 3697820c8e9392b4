import { format } from 'node:util';
import type { LoggerService } from '@nestjs/common';
import { TOKEN_PATTERN } from '#store';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

// Nest lists every module and route as it starts, and logs a failure to start that it also throws.
const FAILED_START = 'ExceptionHandler';
const FRAMEWORK = ['NestFactory', 'InstanceLoader', 'RoutesResolver', 'RouterExplorer', 'NestApplication'];
const LONGEST_TEXT = 8000;

/** Takes out tokens, and the passwords of addresses. */
export function withoutSecrets(text: string): string {
  return text.replaceAll(TOKEN_PATTERN, '[token]').replace(/(:\/\/[^\s:/@]*:)[^\s/]*@/g, '$1[password]@');
}

/** Writes one JSON object to a line. Of an error it keeps the message and the stack: a failed query also holds its data. */
export class JsonLogger implements LoggerService {
  constructor(
    private readonly service: string,
    private readonly least: LogLevel,
    private readonly output: (line: string) => void = (line) => process.stderr.write(line),
  ) {}

  debug = this.writer('debug');
  verbose = this.writer('debug');
  log = this.writer('info');
  warn = this.writer('warn');
  error = this.writer('error');
  fatal = this.writer('error');

  private writer(level: LogLevel) {
    return (...parts: unknown[]): void => {
      const context = parts.length > 1 && typeof parts.at(-1) === 'string' ? (parts.pop() as string) : undefined;
      if (LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(this.least)) return;
      if (context === FAILED_START || (level === 'info' && FRAMEWORK.includes(context ?? ''))) return;
      const words = parts.filter((part) => part !== undefined).map(wordsOf);
      const stack = parts.find((part) => part instanceof Error)?.stack;
      const [message, trace] = [words.join(' '), stack].map(
        (text) => text && withoutSecrets(text).slice(0, LONGEST_TEXT),
      );
      const entry = { time: new Date().toISOString(), level, service: this.service, context, message, stack: trace };
      this.output(`${JSON.stringify(entry)}\n`);
    };
  }
}

function wordsOf(part: unknown): string {
  return part instanceof Error ? part.message || ((part as NodeJS.ErrnoException).code ?? part.name) : format(part);
}
