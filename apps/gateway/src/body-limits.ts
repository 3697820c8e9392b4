import { PayloadTooLargeException } from '@nestjs/common';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { NextFunction, Request, Response } from 'express';
import { LARGEST_FILE, tooLarge } from '#formats';
import { callerOf, Quota } from '#service';
import { JSON_TYPES } from './json-body.js';

const BODIES_AT_ONCE = 8;
const SMALL_BODY = 2 ** 20;
const BEST_COMPRESSION = 1000;
const bodies = new Quota(
  BODIES_AT_ONCE * LARGEST_FILE,
  'Too many large requests of yours are still open; wait for their answers.',
);

export const bodyTooLarge = () => new PayloadTooLargeException(tooLarge(LARGEST_FILE).within('body').message);

/** Refuses a body by its stated length, before any of it is read. */
export function makeRoomFor(request: Request): void {
  const length = Number(request.get('content-length') ?? 0);
  if (length > LARGEST_FILE) throw bodyTooLarge();
  const growth = request.get('content-encoding') ? BEST_COMPRESSION : 1;
  const take = (bytes: number) => bodies.take(request, request.res as Response, Math.min(bytes, LARGEST_FILE));
  take(length * growth);
  if (!request.get('transfer-encoding')) return;
  // A body in chunks states no length, so it counts as the largest once it is no longer small.
  let size = 0;
  const watch = (chunk: Buffer) => {
    if ((size += chunk.length * growth) < SMALL_BODY) return;
    request.off('data', watch);
    try {
      take(LARGEST_FILE);
    } catch {
      request.destroy();
    }
  };
  // Unlike `on`, this does not start the flow before the body's reader is there.
  request.prependListener('data', watch);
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
