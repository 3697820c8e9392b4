import type { Request, Response } from 'express';
import { InputError } from '#domain';
import { DRIVER_KEY_PREFIX, hashOf, type Keys, type Tokens } from '#store';
import { PeriodicTask } from '../periodic-task.js';
import { type Caller, callers } from './caller.js';
import { isForDrivers } from './driver.js';
import { Keyring } from './keyring.js';
import { isLoopback, isReading, refuseForeignHost, refuseOtherSites } from './own-site.js';
import { sessionOf } from './session-cookie.js';

const PATROL_MS = 1000;

/** Finds out who sends each request, and cuts off the streams of those who have since lost their key. */
export class Gate {
  private readonly inside = new Map<Response, Request>();
  private readonly patrol = new PeriodicTask(
    () => this.showOut(),
    () => undefined,
  );

  private constructor(
    private readonly keyring: Keyring,
    private readonly isLocal: boolean,
  ) {}

  static async at(host: string, tokens: Tokens): Promise<Gate> {
    const keys = await tokens.keys();
    if (!isLoopback(host) && !keys.tokens.size)
      throw InputError.at(
        'LIFELINE_HOST',
        `other computers can reach ${host}, so Lifeline needs a token first. ` +
          'Make one with `lifeline token create --role admin --name NAME`, given the same DATABASE_URL or --data',
      );
    const gate = new Gate(new Keyring(tokens, keys), isLoopback(host));
    gate.patrol.wake();
    return gate;
  }

  async admit(request: Request, response: Response): Promise<void> {
    refuseOtherSites(request);
    if (isForDrivers(request)) return;
    const keys = await this.keysFor(request);
    if (this.isOpen(keys)) refuseForeignHost(request);
    const caller = this.identify(request, keys);
    if (!caller || response.closed) return;
    callers.set(request, caller);
    this.inside.set(response, request);
    response.once('close', () => this.inside.delete(response));
  }

  close(): void {
    // Not waited for: it changes nothing in Postgres, which may be what hangs.
    void this.patrol.stop();
  }

  private keysFor(request: Request): Keys | Promise<Keys> {
    if (request.path === '/health') return this.keyring.lastKnown;
    return isReading(request) ? this.keyring.forReading() : this.keyring.forWriting();
  }

  private isOpen({ areRequired }: Keys): boolean {
    return this.isLocal && !areRequired;
  }

  private identify(request: Request, keys: Keys): Caller | undefined {
    const bearer = bearerOf(request);
    if (bearer?.startsWith(DRIVER_KEY_PREFIX)) return undefined;
    if (this.isOpen(keys)) return { role: 'admin' };
    // A browser names the origin of every change that it asks for, so a cookie without one is not believed.
    const session = isReading(request) || request.get('origin') ? sessionOf(request) : undefined;
    const holder = bearer ? keys.tokens.get(hashOf(bearer)) : session ? keys.sessions.get(hashOf(session)) : undefined;
    return holder && { role: holder.role, token: { id: holder.id, name: holder.name } };
  }

  private async showOut(): Promise<number> {
    const streams = [...this.inside].filter(([response]) => response.headersSent && !response.writableEnded);
    if (!streams.length) return PATROL_MS;
    const keys = await this.keyring.forReading();
    for (const [response, request] of streams) if (!this.identify(request, keys)) response.destroy();
    return PATROL_MS;
  }
}

export function bearerOf(request: Request): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.get('authorization') ?? '')?.[1];
}
