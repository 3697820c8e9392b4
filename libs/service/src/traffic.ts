import { EventEmitter, once } from 'node:events';
import { ServiceUnavailableException } from '@nestjs/common';
import type { Response } from 'express';
import { inTime } from './in-time.js';

/** The requests that are being answered, so that a stop can let them finish. */
export class Traffic {
  private readonly open = new Set<Response>();
  private readonly emitter = new EventEmitter().setMaxListeners(0);
  private isStopping = false;

  enter(response: Response): void {
    if (this.isStopping) {
      response.set('connection', 'close');
      throw new ServiceUnavailableException('The service is stopping.');
    }
    this.open.add(response);
    response.once('close', () => {
      this.open.delete(response);
      if (!this.open.size) this.emitter.emit('empty');
    });
  }

  /** For an answer that never ends by itself. Returns the function that stops listening. */
  onStop(end: () => void): () => void {
    if (this.isStopping) end();
    this.emitter.once('stop', end);
    return () => this.emitter.off('stop', end);
  }

  /** Turns new requests away, and waits for the others. Returns how many are left. */
  async drain(patienceMs: number): Promise<number> {
    this.isStopping = true;
    this.emitter.emit('stop');
    if (this.open.size) await inTime(once(this.emitter, 'empty'), patienceMs, undefined);
    return this.open.size;
  }
}
