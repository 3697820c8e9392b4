import { Module, type Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { InputError } from '#domain';
import { PlatformModule } from './platform.module.js';
import { ProblemFilter } from './problem.filter.js';
import { readSettings, type Settings } from './settings.js';

@Module({})
class ServiceModule {}

export interface HttpOptions {
  /** Undefined to open no port. */
  port: number | undefined;
  prepare?: (app: NestExpressApplication) => void;
}

export async function startService(modules: Type[], settings: Settings, { port, prepare }: HttpOptions) {
  const root = { module: ServiceModule, imports: [await PlatformModule.connect(settings), ...modules] };
  const app = await NestFactory.create<NestExpressApplication>(root, {
    logger: ['fatal', 'error', 'warn'],
    abortOnError: false,
    bodyParser: false,
    forceCloseConnections: true,
  });
  try {
    app.disable('x-powered-by');
    app.useGlobalFilters(new ProblemFilter());
    prepare?.(app);
    await app.init();
    if (port === undefined) return { app, address: '' };
    await app.listen(port, settings.host);
    return { app, address: await app.getUrl() };
  } catch (cause) {
    await app.close();
    if ((cause as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw cause;
    throw new Error(`port ${port} is in use; choose another with --port or PORT`, { cause });
  }
}

/** Resolves at Ctrl-C or SIGTERM. Later signals are ignored: npm passes on the one that the terminal also sent. */
export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => resolve());
  });
}

/** The whole life of a service that has a process to itself. */
export async function runService(name: string, module: Type, http: (settings: Settings) => HttpOptions): Promise<void> {
  try {
    const settings = readSettings(process.env);
    const { app, address } = await startService([module], settings, http(settings));
    console.log(`The ${name} is running${address && ` at ${address}`}`);
    await untilStopped();
    await app.close();
  } catch (error) {
    console.error(`${name}: ${error instanceof Error ? error.message : String(error)}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
