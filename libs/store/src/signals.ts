import { EventEmitter } from 'node:events';
import pg from 'pg';
import type { EntityManager } from 'typeorm';

/** `work` tells planners of news or a new operation; `decisions` tells of a new plan version. */
export type Signal = 'work' | 'decisions';

const RECONNECT_MS = 1000;

/** Sent when the transaction commits. */
export async function signal(manager: EntityManager, name: Signal, operation: string): Promise<void> {
  await manager.query('SELECT pg_notify($1, $2)', [`lifeline_${name}`, operation]);
}

/** Wakes services across processes. A signal can be lost with a connection, so every listener also polls. */
export class Signals {
  private readonly emitter = new EventEmitter().setMaxListeners(0);
  private client?: pg.Client;
  private retry?: NodeJS.Timeout;
  private closed = false;

  constructor(private readonly url: string) {}

  /** Returns the function that stops listening. */
  on(name: Signal, listener: (operation: string) => void): () => void {
    this.emitter.on(`lifeline_${name}`, listener);
    return () => this.emitter.off(`lifeline_${name}`, listener);
  }

  async open(): Promise<void> {
    const client = (this.client = new pg.Client(this.url));
    const reopen = () => {
      clearTimeout(this.retry);
      if (!this.closed && this.client === client) this.retry = setTimeout(() => void this.open(), RECONNECT_MS);
    };
    client.on('notification', ({ channel, payload }) => this.emitter.emit(channel, payload));
    client.on('error', reopen).on('end', reopen);
    try {
      await client.connect();
      await client.query('LISTEN lifeline_work; LISTEN lifeline_decisions');
    } catch {
      reopen();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.retry);
    await this.client?.end();
  }
}
