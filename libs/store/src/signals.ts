import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { EntityManager } from 'typeorm';

/** `work` tells planners of news or a new operation; `decisions` tells of a new plan version. */
export type Signal = 'work' | 'decisions';

const RECONNECT_MS = 1000;
const POLL_MS = 100;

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
  private counts = new Map<string, Record<Signal, number>>();

  constructor(
    private readonly url: string,
    private readonly isPooled: boolean,
  ) {}

  /** Returns the function that stops listening. */
  on(name: Signal, listener: (operation: string) => void): () => void {
    this.emitter.on(`lifeline_${name}`, listener);
    return () => this.emitter.off(`lifeline_${name}`, listener);
  }

  async open(): Promise<void> {
    const client = (this.client = new pg.Client(this.url));
    const reopen = () => {
      if (this.client !== client) return;
      this.client = undefined;
      client.end().catch(() => undefined);
      if (!this.closed) this.retry = setTimeout(() => void this.open(), RECONNECT_MS);
    };
    client.on('notification', ({ channel, payload }) => this.emitter.emit(channel, payload));
    client.on('error', reopen).on('end', reopen);
    try {
      await client.connect();
      if (this.isPooled) this.poll(client).catch(reopen);
      else await client.query('LISTEN lifeline_work; LISTEN lifeline_decisions');
    } catch {
      reopen();
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.retry);
    await this.client?.end();
  }

  /** LISTEN belongs to a session, so behind a pooler the signals are read off the operations' counters. */
  private async poll(client: pg.Client): Promise<void> {
    for (; this.client === client; await sleep(POLL_MS, undefined, { ref: false })) {
      if (!this.emitter.eventNames().length) continue;
      const { rows } = await client.query<Record<Signal, number> & { id: string }>(
        'SELECT id, last_position AS work, last_sequence AS decisions FROM operations',
      );
      for (const row of rows)
        for (const name of ['work', 'decisions'] as const)
          if (row[name] !== this.counts.get(row.id)?.[name]) this.emitter.emit(`lifeline_${name}`, row.id);
      this.counts = new Map(rows.map((row) => [row.id, row]));
    }
  }
}
