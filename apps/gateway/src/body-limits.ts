import { PayloadTooLargeException } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { NextFunction, Request, Response } from 'express';
import { LARGEST_FILE, tooLarge } from '#formats';
import { callerOf, Quota } from '#service';
import { JSON_TYPES } from './json-body.js';

const BODIES_AT_ONCE = 8;
const bodies = new Quota(
  BODIES_AT_ONCE * LARGEST_FILE,
  'Too many large requests of yours are still open; wait for their answers.',
);

export const bodyTooLarge = () => new PayloadTooLargeException(tooLarge(LARGEST_FILE).within('body').message);

/** Refuses a body by its stated length, before any of it is read. */
export function makeRoomFor(request: Request): void {
  const length = Number(request.get('content-length') ?? 0);
  if (length > LARGEST_FILE) throw bodyTooLarge();
  bodies.take(request, request.res as Response, length);
}

/** Bodies stay bytes here, so that they are read, and their mistakes named, exactly as files are. */
export function takeJsonBodies(app: NestExpressApplication): void {
  // The body of a caller who may send none is never held in memory.
  const isWanted = (request: Request) =>
    (callerOf(request)?.role ?? 'viewer') !== 'viewer' && Boolean(request.is(JSON_TYPES));
  app.use((request: Request, _response: Response, next: NextFunction) => {
    if (isWanted(request)) makeRoomFor(request);
    next();
  });
  app.useBodyParser('raw', { type: (request) => isWanted(request as Request), limit: LARGEST_FILE });
}
