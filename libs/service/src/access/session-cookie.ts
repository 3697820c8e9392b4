import type { CookieOptions, Request, Response } from 'express';
import { SESSION_MS } from '#store';

// Browsers share cookies between the ports of a host, where two Lifelines would sign each other out.
const nameOf = (request: Request) => `lifeline-session${/:(\d+)$/.exec(request.get('host') ?? '')?.[1] ?? ''}`;

const optionsOf = (request: Request): CookieOptions => ({
  httpOnly: true,
  sameSite: 'strict',
  secure: request.get('origin')?.startsWith('https:') || request.get('x-forwarded-proto') === 'https',
});

export function sessionOf(request: Request): string | undefined {
  return new RegExp(`(?:^|;\\s*)${nameOf(request)}=([\\w-]+)`).exec(request.get('cookie') ?? '')?.[1];
}

export function keepSession(request: Request, response: Response, secret: string): void {
  response.cookie(nameOf(request), secret, { ...optionsOf(request), maxAge: SESSION_MS });
}

export function forgetSession(request: Request, response: Response): void {
  response.clearCookie(nameOf(request), optionsOf(request));
}
