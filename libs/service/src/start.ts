import { Logger, Module, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { InputError } from '#domain';
import { Store } from '#store';
import { Gate } from './access/gate.js';
import { inTime } from './in-time.js';
import { JsonLogger } from './json-logger.js';
import { PlatformModule } from './platform.module.js';
import { protect } from './protect.js';
import { readSettings, type Settings } from './settings.js';
import { Traffic } from './traffic.js';

@Module({})
class ServiceModule {}

export interface HttpOptions {
  /** Undefined to open no port. */
  port: number | undefined;
  prepare?: (app: NestExpressApplication) => void;
}

const DRAIN_MS = 10_000;
const CLOSE_MS = 20_000;
const LINGER_MS = 1000;

export async function startService(
  modules: Type[],
  settings: Settings,
  { port, prepare, name = 'lifeline' }: HttpOptions & { name?: string },
) {
  const logger = new JsonLogger(name, settings.logLevel);
  speakThrough(logger);
  for (const warning of settings.warnings) logger.warn(warning, 'Settings');
  const root = { module: ServiceModule, imports: [await PlatformModule.connect(settings), ...modules] };
  const app = await NestFactory.create<NestExpressApplication>(root, {
    logger,
    abortOnError: false,
    bodyParser: false,
    forceCloseConnections: true,
  });
  let gate: Gate | undefined;
  const stop = async () => {
    logger.log('Stopping', 'Service');
    const unanswered = await app.get(Traffic).drain(DRAIN_MS);
    if (unanswered) logger.warn(`${unanswered} requests were cut off after ${DRAIN_MS / 1000} s`, 'Service');
    gate?.close();
    if ((await inTime(app.close(), CLOSE_MS, 'late')) === 'late')
      throw new Error(`its connections did not close within ${CLOSE_MS / 1000} s, so it stops without them`);
  };
  try {
    if (port !== undefined) protect(app, (gate = await Gate.at(settings.host, app.get(Store).tokens)));
    prepare?.(app);
    await app.init();
    if (port !== undefined) await app.listen(port, settings.host);
    logger.log('Started', 'Service');
    return { app, stop, address: port === undefined ? '' : await app.getUrl() };
  } catch (cause) {
    await stop();
    throw listeningFailure(cause, settings.host, port);
  }
}

/** Node's own warnings, and its last words in a crash, would break a log that is read line by line. */
function speakThrough(logger: JsonLogger): void {
  Logger.overrideLogger(logger);
  process.removeAllListeners('warning').on('warning', ({ message }) => logger.warn(message, 'Node'));
  process.on('uncaughtException', (error) => {
    logger.fatal(error, 'Node');
    process.exit(1);
  });
}

function listeningFailure(cause: unknown, host: string, port?: number): unknown {
  const { code, syscall } = cause as NodeJS.ErrnoException;
  if (code === 'EADDRINUSE') return new Error(`port ${port} is in use; choose another with --port or PORT`, { cause });
  const isForeign = code === 'EADDRNOTAVAIL' || syscall === 'getaddrinfo';
  return isForeign ? InputError.at('LIFELINE_HOST', `${host} is not an address of this computer`) : cause;
}

/** Resolves at Ctrl-C or SIGTERM. Later signals are ignored: npm passes on the one that the terminal also sent. */
export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
  });
}

/** A client that still retries a server which is away must not keep a stopped service alive. */
export function exitSoon(): void {
  setTimeout(() => process.exit(), LINGER_MS).unref();
}

/** The whole life of a service that has a process to itself. */
export async function runService(name: string, module: Type, http: (settings: Settings) => HttpOptions): Promise<void> {
  try {
    const settings = readSettings(process.env);
    const { stop, address } = await startService([module], settings, { ...http(settings), name });
    const stopped = untilStopped();
    console.log(`The ${name} is running${address && ` at ${address}`}`);
    await stopped;
    await stop();
  } catch (error) {
    new JsonLogger(name, 'error').fatal(error instanceof Error ? error.message : error, 'Service');
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
  exitSoon();
}
