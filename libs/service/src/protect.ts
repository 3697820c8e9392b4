import { Logger } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { NextFunction, Request, Response } from 'express';
import helmet from 'helmet';
import { Store } from '#store';
import { callerOf } from './access/caller.js';
import type { Gate } from './access/gate.js';
import { RoleGuard } from './access/role.guard.js';
import { ProblemFilter } from './problem.filter.js';
import { Settings } from './settings.js';
import { Throttle } from './throttle.js';
import { Traffic } from './traffic.js';

const HEADERS_MS = 20_000;
const WHOLE_REQUEST_MS = 300_000;
// Longer than proxies keep an idle connection, so that they never write to one that we are closing.
const IDLE_MS = 65_000;

/** Enough for a self-contained report in a frame of the dashboard. A page that runs scripts sets its own policy. */
const INERT = {
  defaultSrc: ["'none'"],
  styleSrc: ["'unsafe-inline'"],
  imgSrc: ['data:'],
  baseUri: ["'none'"],
  formAction: ["'none'"],
  frameAncestors: ["'self'"],
};

/** What every request passes before its body is read or its route is called. */
export function protect(app: NestExpressApplication, gate: Gate): void {
  const traffic = app.get(Traffic);
  const { requestsPerSecond, logLevel } = app.get(Settings);
  const throttle = new Throttle(requestsPerSecond);
  Object.assign(app.getHttpServer(), {
    headersTimeout: HEADERS_MS,
    requestTimeout: WHOLE_REQUEST_MS,
    keepAliveTimeout: IDLE_MS,
  });
  if (logLevel === 'debug') app.use(logRequest);
  app.use(
    helmet({
      contentSecurityPolicy: { useDefaults: false, directives: INERT },
      // Public tile servers refuse a page that does not say where it is.
      referrerPolicy: { policy: 'strict-origin-when-cross-origin' },
      // That promise is for whoever provides the TLS to make.
      strictTransportSecurity: false,
    }),
  );
  app.use(async (request: Request, response: Response, next: NextFunction) => {
    response.set('cache-control', 'no-store');
    traffic.enter(response);
    await gate.admit(request, response);
    if (request.path !== '/health') await throttle.count(request, response);
    next();
  });
  app.useGlobalGuards(new RoleGuard(throttle, app.get(Store).driverKeys));
  app.useGlobalFilters(new ProblemFilter());
}

/** The query is left out, since a client may have put a secret there. */
function logRequest(request: Request, response: Response, next: NextFunction): void {
  const [asked, start] = [`${request.method} ${request.path}`, performance.now()];
  response.once('close', () => {
    const caller = callerOf(request)?.token?.name ?? request.socket.remoteAddress ?? 'a caller who left';
    Logger.debug(
      `${asked} ${response.statusCode} in ${Math.round(performance.now() - start)} ms for ${caller}`,
      'Http',
    );
  });
  next();
}
