import { HttpException, HttpStatus } from '@nestjs/common';
import type { Request, Response } from 'express';
import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import { callerOf } from './access/caller.js';

// The rate is averaged, so that a room of dashboards may all load a new version at once.
const WINDOW_SECONDS = 10;
const REFUSALS_PER_MINUTE = 600;
const MOST_OPEN_REQUESTS = 5000;

export class TooManyRequests extends HttpException {
  constructor(
    message: string,
    readonly retryAfterSeconds = 1,
  ) {
    super(message, HttpStatus.TOO_MANY_REQUESTS);
  }
}

/** A token has its allowance to itself, so strangers at its address, or behind its proxy, cannot use that up. */
const accountOf = (request: Request) => callerOf(request)?.token?.id ?? `at ${request.socket.remoteAddress}`;

/** So much of something for each caller at one time. A request holds its share until it has been answered. */
export class Quota {
  private readonly held = new Map<string, number>();

  constructor(
    private readonly most: number,
    private readonly refusal: string,
  ) {}

  take(request: Request, response: Response, share = 1): void {
    if (response.closed) return;
    const account = accountOf(request);
    const heldWith = (change: number) => (this.held.get(account) ?? 0) + change;
    if (heldWith(share) > this.most) throw new TooManyRequests(this.refusal);
    this.held.set(account, heldWith(share));
    response.once('close', () =>
      heldWith(-share) ? this.held.set(account, heldWith(-share)) : this.held.delete(account),
    );
  }
}

/** Holds each caller to a rate, in this process. */
export class Throttle {
  private readonly requests: RateLimiterMemory;
  private readonly refusals = new RateLimiterMemory({ points: REFUSALS_PER_MINUTE, duration: 60 });
  private readonly open = new Quota(MOST_OPEN_REQUESTS, `${MOST_OPEN_REQUESTS} of your requests are still open.`);

  constructor(private readonly perSecond: number) {
    this.requests = new RateLimiterMemory({ points: perSecond * WINDOW_SECONDS, duration: WINDOW_SECONDS });
  }

  async count(request: Request, response: Response): Promise<void> {
    await spend(this.requests, request, `More than ${this.perSecond} requests a second; send events in batches.`);
    this.open.take(request, response);
  }

  countRefusal(request: Request): Promise<void> {
    return spend(this.refusals, request, 'Too many wrong tokens have come from this address.');
  }
}

async function spend(limiter: RateLimiterMemory, request: Request, refusal: string): Promise<void> {
  await limiter.consume(accountOf(request)).catch(({ msBeforeNext }: RateLimiterRes) => {
    throw new TooManyRequests(refusal, Math.max(1, Math.ceil(msBeforeNext / 1000)));
  });
}
